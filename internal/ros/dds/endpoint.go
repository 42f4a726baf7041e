package dds

// #include "shim.h"
import "C"

import (
	"fmt"
	"maps"
	"runtime/cgo"
	"sync"
	"time"
	"unsafe"
)

// GUID identifies a participant or one of its endpoints.
type GUID [16]byte

// SameParticipant reports whether both belong to one participant.
func (g GUID) SameParticipant(other GUID) bool { return [12]byte(g[:]) == [12]byte(other[:]) }

// IsCyclone reports whether g comes from Cyclone DDS, whose GUIDs open with its vendor id.
func (g GUID) IsCyclone() bool { return g[0] == 0x01 && g[1] == 0x10 }

func goGUID(guid C.shim_guid) GUID { return *(*GUID)(unsafe.Pointer(&guid)) }

// QoS is a quality of service. A zero duration means for ever.
type QoS struct {
	Reliable bool          // lost samples are sent again
	Latched  bool          // late readers get the last Depth samples: transient-local durability
	Depth    int           // how many samples are kept
	Deadline time.Duration // the longest gap between samples that a writer offers or a reader accepts
	Lifespan time.Duration // how long a sample stays worth delivering
}

// Description is what an endpoint announces of itself.
type Description struct {
	Topic, Type string
	UserData    string
	QoS         QoS
	Lease       time.Duration // of liveliness; our own endpoints leave it infinite
}

// Identity names a sample. Its zero value names none.
type Identity struct {
	GUID     GUID
	Sequence int64
}

// Sample is a received payload.
type Sample struct {
	Payload  []byte
	Identity Identity
	Related  Identity
}

// endpoint is what readers and writers have in common.
type endpoint struct {
	participant *Participant
	guid        GUID
	handle      cgo.Handle
	matches     map[GUID]time.Time // guarded by participant.discovery

	available chan struct{}

	use    sync.Mutex // held across every call that uses writer or reader
	writer *C.shim_writer
	reader *C.shim_reader
}

// Writer sends samples on a topic.
type Writer struct{ *endpoint }

// Reader receives samples from a topic.
type Reader struct{ *endpoint }

// NewWriter creates a writer.
func (p *Participant) NewWriter(d Description) (*Writer, error) {
	e, err := p.newEndpoint(d, true)
	if err != nil {
		return nil, err
	}
	return &Writer{e}, nil
}

// NewReader creates a reader.
func (p *Participant) NewReader(d Description) (*Reader, error) {
	e, err := p.newEndpoint(d, false)
	if err != nil {
		return nil, err
	}
	return &Reader{e}, nil
}

func (p *Participant) newEndpoint(d Description, isWriter bool) (*endpoint, error) {
	if d.QoS.Depth < 1 || d.QoS.Deadline < 0 || d.QoS.Lifespan < 0 {
		return nil, fmt.Errorf("QoS %+v needs a positive depth and no negative duration", d.QoS)
	}
	p.lifecycle.Lock()
	defer p.lifecycle.Unlock()
	if p.shim == nil {
		return nil, ErrClosed
	}
	var strings cStrings
	defer strings.free()
	description := C.shim_endpoint{
		topic:          strings.add(d.Topic),
		type_name:      strings.add(d.Type),
		user_data:      strings.add(d.UserData),
		user_data_size: C.size_t(len(d.UserData)),
		qos: C.shim_qos{
			reliable:        C.bool(d.QoS.Reliable),
			transient_local: C.bool(d.QoS.Latched),
			depth:           C.int32_t(d.QoS.Depth),
			deadline:        C.int64_t(d.QoS.Deadline),
			lifespan:        C.int64_t(d.QoS.Lifespan),
		},
	}
	e := &endpoint{participant: p, matches: map[GUID]time.Time{}, available: make(chan struct{}, 1)}
	e.handle = cgo.NewHandle(e)
	var guid C.shim_guid
	if isWriter {
		e.writer = C.shim_writer_create(p.shim, &description, C.uintptr_t(e.handle), &guid) //nolint:gocritic // in cgo's expansion
	} else {
		e.reader = C.shim_reader_create(p.shim, &description, C.uintptr_t(e.handle), &guid) //nolint:gocritic // in cgo's expansion
	}
	if e.writer == nil && e.reader == nil {
		e.handle.Delete()
		return nil, fmt.Errorf("DDS refuses the type %s; is the name in use with another type?", d.Type)
	}
	e.guid = goGUID(guid)
	p.endpoints[e] = true
	return e, nil
}

// GUID identifies the endpoint.
func (e *endpoint) GUID() GUID { return e.guid }

// Matches returns the endpoints that this one exchanges samples with, and since when.
func (e *endpoint) Matches() map[GUID]time.Time {
	e.participant.discovery.Lock()
	defer e.participant.discovery.Unlock()
	return maps.Clone(e.matches)
}

// Close removes the endpoint from the domain.
func (e *endpoint) Close() {
	e.participant.lifecycle.Lock()
	defer e.participant.lifecycle.Unlock()
	if e.participant.endpoints[e] {
		e.destroy()
	}
}

func (e *endpoint) destroy() {
	e.use.Lock()
	defer e.use.Unlock()
	if e.writer != nil {
		C.shim_writer_destroy(e.participant.shim, e.writer)
	} else {
		C.shim_reader_destroy(e.participant.shim, e.reader)
	}
	e.writer, e.reader = nil, nil
	e.handle.Delete()
	delete(e.participant.endpoints, e)
}

// Write sends a payload, and returns its sequence number. It blocks for 0.1 s at most.
func (w *Writer) Write(payload []byte, related Identity) (int64, error) {
	w.use.Lock()
	defer w.use.Unlock()
	if w.writer == nil {
		return 0, ErrClosed
	}
	identity := C.shim_identity{guid: *(*C.shim_guid)(unsafe.Pointer(&related.GUID)), sequence: C.int64_t(related.Sequence)}
	sequence := C.shim_write(w.writer, (*C.uint8_t)(unsafe.SliceData(payload)), C.size_t(len(payload)), identity)
	if sequence < 0 {
		return 0, fmt.Errorf("DDS refuses a sample of %d bytes", len(payload))
	}
	return int64(sequence), nil
}

// Flush waits until every reliable reader has what was written, or until the deadline.
func (w *Writer) Flush(deadline time.Time) {
	w.use.Lock()
	defer w.use.Unlock()
	if left := time.Until(deadline); left > 0 && w.writer != nil {
		C.shim_await_acknowledgement(w.writer, C.int64_t(left))
	}
}

// Available receives a value when there may be samples to take.
func (r *Reader) Available() <-chan struct{} { return r.available }

// Take removes the oldest sample, if there is one.
func (r *Reader) Take() (Sample, bool) {
	r.use.Lock()
	defer r.use.Unlock()
	var sample C.shim_sample
	if r.reader == nil || !C.shim_take(r.reader, &sample) { //nolint:gocritic // in cgo's expansion
		return Sample{}, false
	}
	return Sample{
		Payload:  C.GoBytes(unsafe.Pointer(sample.data), C.int(sample.size)),
		Identity: Identity{goGUID(sample.identity.guid), int64(sample.identity.sequence)},
		Related:  Identity{goGUID(sample.related.guid), int64(sample.related.sequence)},
	}, true
}

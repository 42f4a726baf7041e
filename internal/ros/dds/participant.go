// Package dds moves serialised samples through Fast DDS. It is the project's only cgo.
//
// It builds against Fast DDS 2.6 to 2.14 and, with the tag fastdds3, against 3.x.
package dds

// #cgo CXXFLAGS: -std=c++17
// #include <stdlib.h>
// #include "shim.h"
import "C"

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"runtime/cgo"
	"slices"
	"sync"
	"unsafe"
)

// ErrClosed reports the use of a participant or an endpoint after Close.
var ErrClosed = errors.New("already closed")

// Network says where a participant looks for others.
type Network struct {
	Domain        int
	Loopback      bool         // use no interface but 127.0.0.1
	Multicast     bool         // discover the subnet
	Peers         []netip.Addr // further IPv4 hosts to discover
	Isolated      bool         // ignore every other process
	SystemDefault bool         // leave discovery to Fast DDS and its XML profile
}

// Participant is a member of a DDS domain. Its methods, and its endpoints', are safe for
// concurrent use.
type Participant struct {
	guid   GUID
	handle cgo.Handle

	lifecycle sync.Mutex // held while endpoints are created or destroyed
	shim      *C.shim_participant
	endpoints map[*endpoint]bool

	// Fast DDS's threads take discovery while they hold locks of their own, so it must never be
	// held across a call into the shim.
	discovery sync.Mutex
	known     map[GUID]Discovered
	changed   chan struct{}
}

// Discovered is a reader or a writer somewhere in the domain.
type Discovered struct {
	Description
	GUID     GUID
	IsWriter bool
}

// NewParticipant joins a domain.
func NewParticipant(network Network, userData string) (*Participant, error) {
	peers := "127.0.0.1 " // finds local participants that have no multicast
	for _, peer := range network.Peers {
		peers += peer.String() + " "
	}
	var strings cStrings
	defer strings.free()
	config := C.shim_network{
		domain:         C.uint32_t(network.Domain),
		user_data:      strings.add(userData),
		peers:          strings.add(peers),
		loopback:       C.bool(network.Loopback),
		multicast:      C.bool(network.Multicast),
		isolated:       C.bool(network.Isolated),
		system_default: C.bool(network.SystemDefault),
	}
	p := &Participant{endpoints: map[*endpoint]bool{}, known: map[GUID]Discovered{}, changed: make(chan struct{})}
	p.handle = cgo.NewHandle(p)
	var guid C.shim_guid
	if p.shim = C.shim_participant_create(&config, C.uintptr_t(p.handle), &guid); p.shim == nil { //nolint:gocritic // in cgo's expansion
		p.handle.Delete()
		return nil, fmt.Errorf("cannot join DDS domain %d", network.Domain)
	}
	p.guid = goGUID(guid)
	return p, nil
}

// GUID identifies the participant.
func (p *Participant) GUID() GUID { return p.guid }

// Close closes every endpoint and leaves the domain, which the others notice at once.
func (p *Participant) Close() {
	p.lifecycle.Lock()
	defer p.lifecycle.Unlock()
	if p.shim == nil {
		return
	}
	for e := range p.endpoints {
		e.destroy()
	}
	C.shim_participant_destroy(p.shim)
	p.shim = nil
	p.handle.Delete()
}

// Discovered returns the domain's endpoints on a topic, whether or not they match ours.
func (p *Participant) Discovered(topic string) []Discovered {
	p.discovery.Lock()
	defer p.discovery.Unlock()
	return slices.DeleteFunc(slices.Collect(maps.Values(p.known)), func(d Discovered) bool { return d.Topic != topic })
}

// Changed returns a channel that closes when an endpoint next appears, leaves, or is matched.
func (p *Participant) Changed() <-chan struct{} {
	p.discovery.Lock()
	defer p.discovery.Unlock()
	return p.changed
}

// Await returns once holds is true, which it asks now and after each change, or when ctx ends.
func (p *Participant) Await(ctx context.Context, holds func() bool) error {
	for {
		changed := p.Changed()
		if holds() {
			return nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

func (p *Participant) change(apply func()) {
	p.discovery.Lock()
	defer p.discovery.Unlock()
	apply()
	close(p.changed)
	p.changed = make(chan struct{})
}

// cStrings owns copies of strings in C memory.
type cStrings []*C.char

func (s *cStrings) add(text string) *C.char {
	copied := C.CString(text)
	*s = append(*s, copied)
	return copied
}

func (s *cStrings) free() {
	for _, text := range *s {
		C.free(unsafe.Pointer(text))
	}
}

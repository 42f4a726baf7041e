package dds

// #include "shim.h"
import "C"

import (
	"runtime/cgo"
	"time"
)

// These run on Fast DDS's threads, so they only record the event and wake whoever waits for it.

//export shimDiscovered
func shimDiscovered(owner C.uintptr_t, cGUID C.shim_guid, isWriter C.bool, e *C.shim_endpoint) {
	p, guid := cgo.Handle(owner).Value().(*Participant), goGUID(cGUID)
	if e == nil {
		p.change(func() { delete(p.known, guid) })
		return
	}
	description := Description{
		Topic:    C.GoString(e.topic),
		Type:     C.GoString(e.type_name),
		UserData: C.GoStringN(e.user_data, C.int(e.user_data_size)),
		Lease:    time.Duration(e.qos.lease),
		QoS: QoS{
			Reliable: bool(e.qos.reliable),
			Latched:  bool(e.qos.transient_local),
			Deadline: time.Duration(e.qos.deadline),
		},
	}
	p.change(func() { p.known[guid] = Discovered{description, guid, bool(isWriter)} })
}

//export shimMatched
func shimMatched(owner C.uintptr_t, peer C.shim_guid, matched C.bool) {
	e := cgo.Handle(owner).Value().(*endpoint)
	e.participant.change(func() {
		if matched {
			e.matches[goGUID(peer)] = time.Now()
		} else {
			delete(e.matches, goGUID(peer))
		}
	})
}

//export shimDataAvailable
func shimDataAvailable(owner C.uintptr_t) {
	select {
	case cgo.Handle(owner).Value().(*endpoint).available <- struct{}{}:
	default:
	}
}

package crazyserver

import "pcdbcbs/internal/sim/aerial"

// radio sends at most so many packets a second. A packet is the function that sends it on its way.
type radio struct {
	limit  float64 // zero is none
	credit float64 // packets that may go now
	sent   int
	queue  []func() // has no bound

	// cflib takes one message from each subscription in turn, and waits until its packets are gone.
	subscriptions [][][]func()
	turn          int
}

func (r *radio) send(packets ...func()) {
	r.queue = append(r.queue, packets...)
	r.drain()
}

// preempt counts packets that go ahead of all others.
func (r *radio) preempt(packets int) { r.credit, r.sent = r.credit-float64(packets), r.sent+packets }

// receive has a subscription keep a message, and drop its oldest beyond depth.
func (r *radio) receive(subscription, depth int, message []func()) {
	for len(r.subscriptions) <= subscription {
		r.subscriptions = append(r.subscriptions, nil)
	}
	kept := &r.subscriptions[subscription]
	*kept = append((*kept)[max(len(*kept)+1-depth, 0):], message)
	r.drain()
}

// step lets one [aerial.Tick] pass. An idle radio saves nothing up.
func (r *radio) step() {
	r.credit = min(r.credit, 1) + r.limit*aerial.Tick
	r.drain()
}

func (r *radio) drain() {
	for (r.limit == 0 || r.credit >= 1) && r.refill() {
		r.queue[0]()
		r.queue, r.credit, r.sent = r.queue[1:], r.credit-1, r.sent+1
	}
}

// refill reports whether a packet waits, after taking the next message if none did.
func (r *radio) refill() bool {
	for range r.subscriptions {
		if len(r.queue) > 0 {
			break
		}
		r.turn = (r.turn + 1) % len(r.subscriptions)
		if kept := &r.subscriptions[r.turn]; len(*kept) > 0 {
			r.queue, *kept = (*kept)[0], (*kept)[1:]
		}
	}
	return len(r.queue) > 0
}

// backlog is how long a packet would wait in the queue, in seconds.
func (r *radio) backlog() float64 {
	if r.limit == 0 {
		return 0
	}
	return float64(len(r.queue)) / r.limit
}

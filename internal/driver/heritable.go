package driver

// Heritable is an [Air] whose team another process can take over in flight. Opened on that process's
// node, an understudy, it is an heir: it is polled like any other, and sends nothing until it inherits.
type Heritable interface {
	Air
	// Memory is what an heir needs to carry on the stream, as a value for encoding/gob. It is
	// valid until the next call of any method.
	Memory() any
	// Inherit takes over from a driver that has ended. recall decodes that one's last memory.
	Inherit(recall func(memory any) error) error
}

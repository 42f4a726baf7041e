package simnode

// BeforeClose awaits its place in package ros.
func (s *simulator) BeforeClose(func()) {}

package executornode

// BeforeClose awaits its place in package ros.
func (e *executor) BeforeClose(func()) {}

package ros

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"pcdbcbs/internal/ros/msgs"
)

// Parameter is a declared parameter, which others may change at any time.
type Parameter[T ParameterType] struct {
	table    *parameters
	declared *declared
}

// Get returns the current value. The caller must not change a slice.
func (p Parameter[T]) Get() T {
	p.table.mutex.Lock()
	defer p.table.mutex.Unlock()
	return p.declared.value.(T)
}

// Given reports whether anybody has set the parameter, even to its fallback.
func (p Parameter[T]) Given() bool {
	p.table.mutex.Lock()
	defer p.table.mutex.Unlock()
	return p.declared.given
}

// declared is a parameter without its Go type.
type declared struct {
	descriptor msgs.ParameterDescriptor
	value      any  // guarded by parameters.mutex
	given      bool // likewise
	check      func(any) error
	onChange   func(any)
}

// ParameterOption constrains a parameter, or reacts to it.
type ParameterOption func(*declared)

// ReadOnly lets only the command line and parameter files set a parameter.
func ReadOnly(d *declared) { d.descriptor.ReadOnly = true }

// Between limits a number to a range, both ends included.
func Between[T int64 | float64](from, to T) ParameterOption {
	return func(d *declared) {
		if _, integer := any(from).(int64); integer {
			d.descriptor.IntegerRange = []msgs.IntegerRange{{FromValue: int64(from), ToValue: int64(to)}}
		} else {
			d.descriptor.FloatingPointRange = []msgs.FloatingPointRange{{FromValue: float64(from), ToValue: float64(to)}}
		}
		d.check = func(v any) error {
			if v.(T) >= from && v.(T) <= to { // false for NaN
				return nil
			}
			return fmt.Errorf("must be from %v to %v, not %v", from, to, v)
		}
	}
}

// OneOf limits a string to the given choices.
func OneOf(choices ...string) ParameterOption {
	return func(d *declared) {
		d.descriptor.AdditionalConstraints = fmt.Sprintf("one of %q", choices)
		d.check = func(v any) error {
			if slices.Contains(choices, v.(string)) {
				return nil
			}
			return fmt.Errorf("must be one of %q, not %q", choices, v)
		}
	}
}

// Checked refuses the values for which check returns an error. After [Between] it takes over the
// check, and the range only describes the parameter.
func Checked[T ParameterType](check func(T) error) ParameterOption {
	return func(d *declared) {
		d.check = func(v any) error {
			if err := check(v.(T)); err != nil {
				return fmt.Errorf("is refused: %w", err)
			}
			return nil
		}
	}
}

// OnChange calls react after another node has set the parameter, and before that node is answered.
func OnChange[T ParameterType](react func(T)) ParameterOption {
	return func(d *declared) { d.onChange = func(v any) { react(v.(T)) } }
}

// parameters is a node's table of parameters.
type parameters struct {
	events  *Publisher[msgs.ParameterEvent]
	setting sync.Mutex // held through a whole change, with its reactions

	mutex     sync.Mutex
	byName    map[string]*declared
	overrides []override // those for this node; the last for a name wins
	faults    []error
}

// Declare adds a parameter. Its value is the one from the command line or a parameter file, or
// else fallback. Call [Node.CheckParameters] after the last declaration.
func Declare[T ParameterType](n *Node, name string, fallback T, description string, options ...ParameterOption) Parameter[T] {
	d := &declared{value: fallback, descriptor: msgs.ParameterDescriptor{
		Name: name, Type: encodeValue(fallback).Type, Description: description,
	}}
	for _, option := range options {
		option(d)
	}
	initial := n.parameters.add(d)
	n.publishParameterEvent(&msgs.ParameterEvent{NewParameters: []msgs.Parameter{{Name: name, Value: encodeValue(initial)}}})
	return Parameter[T]{&n.parameters, d}
}

func (p *parameters) add(d *declared) (initial any) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	name := d.descriptor.Name
	if p.byName[name] != nil {
		p.faults = append(p.faults, fmt.Errorf("the parameter %s is declared twice", name))
	}
	p.byName[name] = d
	for _, o := range slices.Backward(p.overrides) {
		if o.name != name {
			continue
		}
		if v, err := d.admit(o.value); err != nil {
			p.faults = append(p.faults, fmt.Errorf("%s: %w", o.origin, err))
		} else {
			d.value, d.given = v, true
		}
		break
	}
	return d.value
}

// fix makes a parameter read-only. It replaces the entry, since descriptors are read without the lock.
func (p *parameters) fix(name string) {
	p.setting.Lock()
	defer p.setting.Unlock()
	p.mutex.Lock()
	defer p.mutex.Unlock()
	fixed := *p.byName[name]
	ReadOnly(&fixed)
	p.byName[name] = &fixed
}

// admit converts a value to the parameter's type and checks it.
func (d *declared) admit(v any) (any, error) {
	v, err := convertValue(v, d.descriptor.Type)
	if err == nil && d.check != nil {
		err = d.check(v)
	}
	if err != nil {
		return nil, fmt.Errorf("the parameter %s %w", d.descriptor.Name, err)
	}
	return v, nil
}

func (p *parameters) declarationError() error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return errors.Join(p.faults...)
}

// CheckParameters reports given values that do not fit their declarations. It also warns of
// values for names that were never declared, which are most often misspelt, unless they are in one
// of the groups that the node knows and has no use for.
func (n *Node) CheckParameters(unusedGroups ...string) error {
	for _, o := range n.parameters.overrides {
		group, _, _ := strings.Cut(o.name, ".")
		if d, _ := n.parameters.lookUp(o.name); d == nil && !o.shared() && !slices.Contains(unusedGroups, group) {
			n.Log.WarnOncef("%s: this node has no parameter %s", o.origin, o.name)
		}
	}
	return n.parameters.declarationError()
}

// lookUp returns nil for a name that is not declared.
func (p *parameters) lookUp(name string) (d *declared, value any) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if d = p.byName[name]; d == nil {
		return nil, nil
	}
	return d, d.value
}

// setParameters changes all the parameters or none.
func (n *Node) setParameters(changes []msgs.Parameter) error {
	p := &n.parameters
	p.setting.Lock()
	defer p.setting.Unlock()

	admitted := map[*declared]any{}
	event := &msgs.ParameterEvent{}
	for _, change := range changes {
		d, _ := p.lookUp(change.Name)
		if d == nil {
			return fmt.Errorf("this node has no parameter %s", change.Name)
		}
		if d.descriptor.ReadOnly {
			return fmt.Errorf("the parameter %s can only be set when the node starts", change.Name)
		}
		v, err := d.admit(decodeValue(change.Value))
		if err != nil {
			return err
		}
		admitted[d] = v
		event.ChangedParameters = append(event.ChangedParameters, msgs.Parameter{Name: change.Name, Value: encodeValue(v)})
	}

	p.mutex.Lock()
	for d, v := range admitted {
		d.value, d.given = v, true
	}
	p.mutex.Unlock()
	for d, v := range admitted {
		if d.onChange != nil {
			d.onChange(v)
		}
	}
	n.publishParameterEvent(event)
	return nil
}

func (n *Node) publishParameterEvent(event *msgs.ParameterEvent) {
	event.Stamp, event.Node = msgs.NewTime(n.Now()), n.Name()
	if err := n.parameters.events.Publish(event); err != nil {
		n.Log.Errorf("%v", err)
	}
}

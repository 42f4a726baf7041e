package format

import (
	"bytes"
	"errors"
	"fmt"
	"math"
)

// State is what a map knows of a place.
type State uint8

// The states, numbered as in a .bt file.
const (
	Unknown State = iota
	Free
	Occupied
	mixed
)

// octreeLevels lie below the root, which is centred on the origin.
const octreeLevels = 16

// Octree is an OctoMap whose nodes have not been read yet.
type Octree struct {
	Binary     bool   // as in a .bt file, or else as in an .ot file
	ID         string // the class of the tree
	Resolution float64
	Body       []byte
	Nodes      int // as the header has it; -1 without one
}

// Leaf is a cube with an edge of 2^Level cells. Its lowest corner counts cells from the origin.
type Leaf struct {
	X, Y, Z int32
	Level   uint8
	State   State
}

func (l Leaf) child(i int) Leaf {
	l.Level--
	return Leaf{X: l.X + int32(i&1)<<l.Level, Y: l.Y + int32(i>>1&1)<<l.Level, Z: l.Z + int32(i>>2)<<l.Level, Level: l.Level}
}

// OctoMap reads the header of a .bt or .ot file.
func OctoMap(data []byte) (Octree, error) {
	t, tree := newText(data), Octree{Nodes: -1}
	t.next()
	if tree.Binary = bytes.HasPrefix(t.unread, []byte("# Octomap OcTree binary file")); !tree.Binary && !bytes.HasPrefix(t.unread, []byte("# Octomap OcTree file")) {
		return tree, errors.New(`expected a first line of "# Octomap OcTree binary file" or "# Octomap OcTree file"`)
	}
	for t.next() {
		switch string(t.word()) {
		case "id":
			tree.ID = string(t.word())
		case "res":
			tree.Resolution = t.number()
		case "size":
			nodes := t.count()
			t.check(requireRoom(nodes, "nodes", MaxNodes, 1, 4*len(t.rest)+1)) // two bits for each
			tree.Nodes = int(nodes)
		case "data":
			tree.Body = t.rest
			return tree, nil
		}
	}
	t.check(errTruncated)
	return tree, t.err
}

// Leaves visits all of space in cubes, the unknown ones too, and returns the number of nodes.
func (o Octree) Leaves(visit func(Leaf) error) (nodes int, err error) {
	if !(o.Resolution >= 1e-6 && o.Resolution <= 1e3) {
		return 0, fmt.Errorf("expected a resolution from 1e-6 to 1000 m, found %g", o.Resolution)
	}
	const half = 1 << (octreeLevels - 1)
	r, root := octreeReader{rest: o.Body, visit: visit, nodes: 1}, Leaf{X: -half, Y: -half, Z: -half, Level: octreeLevels}
	switch {
	case len(o.Body) == 0 && o.Nodes <= 0:
		return 0, visit(root)
	case o.Binary:
		err = r.binary(root)
	case o.ID == "OcTree" || o.ID == "OcTreeStamped" || o.ID == "1":
		err = r.full(root, 0)
	case o.ID == "ColorOcTree":
		err = r.full(root, 3)
	default:
		err = fmt.Errorf("expected an OcTree, OcTreeStamped or ColorOcTree, found %.30q", o.ID)
	}
	if err == nil && o.Nodes >= 0 && r.nodes != o.Nodes {
		err = fmt.Errorf("the header claims %d nodes, but the tree has %d", o.Nodes, r.nodes)
	}
	return r.nodes, err
}

type octreeReader struct {
	rest  []byte
	nodes int
	visit func(Leaf) error
}

var errTooDeep = fmt.Errorf("the tree is deeper than OctoMap's %d levels", octreeLevels)

func (r *octreeReader) binary(cube Leaf) error {
	switch {
	case cube.Level == 0:
		return errTooDeep
	case len(r.rest) < 2:
		return errTruncated
	}
	states := int(r.rest[0]) | int(r.rest[1])<<8
	r.rest = r.rest[2:]
	for i := range 8 {
		child, read := cube.child(i), r.visit
		if child.State = State(states >> (2 * i) & 3); child.State != Unknown {
			r.nodes++
		}
		if child.State == mixed {
			read = r.binary
		}
		if err := read(child); err != nil {
			return err
		}
	}
	return nil
}

// full reads a node that has some extra bytes after its log-odds.
func (r *octreeReader) full(cube Leaf, extra int) error {
	if len(r.rest) < 5+extra {
		return errTruncated
	}
	logOdds, children := Scalar{Kind: 'F', Size: 4}.Read(r.rest), r.rest[4+extra]
	r.rest = r.rest[5+extra:]
	switch {
	case children == 0 && math.IsNaN(logOdds):
		return errors.New("a leaf's log-odds are not a number")
	case children == 0:
		if cube.State = Free; logOdds >= 0 {
			cube.State = Occupied
		}
		return r.visit(cube)
	case cube.Level == 0:
		return errTooDeep
	}
	for i := range 8 {
		var err error
		if children>>i&1 == 0 {
			err = r.visit(cube.child(i))
		} else {
			r.nodes++
			err = r.full(cube.child(i), extra)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

package baseline

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"

	"pcdbcbs/planner/internal/geom"
)

// node is a pose with the cheapest known way to it from its tree's root.
type node struct {
	pose     pose
	centroid geom.Vec
	axes     int // that the centroid can move along
	cost     float64
	parent   *node
	children []*node
}

// Compare, Dims and Distance implement [kdtree.Comparable]. The index splits by the centroid alone,
// whose displacement never exceeds the distance between two poses.
func (n *node) Compare(other kdtree.Comparable, axis kdtree.Dim) float64 {
	return n.centroid.Sub(other.(*node).centroid).Dot(geom.Axis(int(axis)))
}
func (n *node) Dims() int { return n.axes }
func (n *node) Distance(other kdtree.Comparable) float64 {
	return distance2(n.pose, other.(*node).pose)
}

// toRoot returns the poses from n to the root.
func (n *node) toRoot() []pose {
	var path []pose
	for ; n != nil; n = n.parent {
		path = append(path, n.pose)
	}
	return path
}

// adopt makes n the parent of a node that is not its ancestor.
func (n *node) adopt(child *node) {
	if old := child.parent; old != nil {
		old.children = slices.DeleteFunc(old.children, func(c *node) bool { return c == child })
	}
	child.parent, n.children = n, append(n.children, child)
	child.shiftCost(n.cost + distance(n.pose, child.pose) - child.cost)
}

func (n *node) shiftCost(by float64) {
	n.cost += by
	for _, child := range n.children {
		child.shiftCost(by)
	}
}

// tree is one RRT*.
type tree struct {
	*space
	root  *node
	nodes []*node
	index kdtree.Tree
}

func newTree(s *space, root pose) *tree {
	t := &tree{space: s}
	t.root = t.newNode(root)
	t.keep(t.root)
	return t
}

func (t *tree) newNode(p pose) *node {
	n := &node{pose: p, centroid: p.centroid(), axes: 3}
	if t.World.Planar {
		n.axes = 2
	}
	return n
}

func (t *tree) keep(n *node) {
	t.nodes = append(t.nodes, n)
	t.index.Insert(n, false)
}

func (t *tree) size() int     { return len(t.nodes) }
func (t *tree) anyPose() pose { return t.nodes[t.Rand.IntN(len(t.nodes))].pose }

func (t *tree) nearest(p pose) *node {
	found, _ := t.index.Nearest(t.newNode(p))
	return found.(*node)
}

// explore grows the tree by one node towards a target. If that way is blocked, the team tries to change
// its formation there instead. It returns the new node, or nil.
func (t *tree) explore(target pose) *node {
	const wriggles = 3
	from := t.nearest(target)
	if n := t.extend(from, target); n != nil {
		return n
	}
	for range wriggles {
		if n := t.extend(from, t.reshaped(from.pose)); n != nil {
			return n
		}
	}
	return nil
}

// reach grows the tree straight towards a target, and returns the node there unless it is blocked.
func (t *tree) reach(target pose) *node {
	n := t.nearest(target)
	for n != nil && distance2(n.pose, target) > 0 {
		if t.size() >= maxNodes || t.Context.Err() != nil {
			return nil
		}
		n = t.extend(n, target)
	}
	return n
}

// extend adds a node up to a stride from another and towards a target, or returns nil.
func (t *tree) extend(from *node, target pose) *node {
	if d := distance(from.pose, target); d > t.stride {
		target = t.between(from.pose, target, t.stride/d)
	}
	if !t.passable(from.pose, target) {
		return nil
	}
	n := t.newNode(target)
	from.adopt(n)
	t.rewire(n)
	t.keep(n)
	return n
}

// rewire gives a new node the cheapest parent among its k nearest, and then offers it to each of them as
// theirs. With k above e (1 + 1/d) log n in d dimensions, costs tend to the optimum.
func (t *tree) rewire(n *node) {
	keeper := kdtree.NewNKeeper(1 + int(1.5*math.E*math.Log(float64(t.size()))))
	t.index.NearestSet(keeper, n)
	type neighbour struct {
		*node
		distance float64
	}
	var near []neighbour
	for _, found := range keeper.Heap {
		if found.Comparable != nil {
			near = append(near, neighbour{found.Comparable.(*node), math.Sqrt(found.Dist)})
		}
	}
	slices.SortFunc(near, func(a, b neighbour) int { return cmp.Compare(a.cost+a.distance, b.cost+b.distance) })
	const gain = 1e-9 // m; less is rounding, which could close a loop
	for _, other := range near {
		if other.cost+other.distance < n.cost-gain && t.passable(other.pose, n.pose) {
			other.adopt(n)
		}
	}
	for _, other := range near {
		if n.cost+other.distance < other.cost-gain && t.passable(n.pose, other.pose) {
			n.adopt(other.node)
		}
	}
}

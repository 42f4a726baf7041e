package ros

import (
	"fmt"
	"path"
	"regexp"
	"strings"
)

const maxNameLength = 247

var (
	validToken = regexp.MustCompile(`^[A-Za-z_]\w*$`)
	validName  = regexp.MustCompile(`^(/[A-Za-z_]\w*)+$`)
)

// nameKind is the prefix with which a remap rule limits itself to topics or to services.
type nameKind string

const (
	topicName   nameKind = "rostopic://"
	serviceName nameKind = "rosservice://"
)

// remap is the rule [node:][kind]from:=to.
type remap struct {
	node     string
	kind     nameKind
	from, to string
}

func parseRemap(rule string) (remap, error) {
	var r remap
	r.from, r.to, _ = strings.Cut(rule, ":=")
	if node, rest, ok := strings.Cut(r.from, ":"); ok && !strings.HasPrefix(rest, "//") {
		r.node, r.from = node, rest
	}
	for _, kind := range []nameKind{topicName, serviceName} {
		if rest, ok := strings.CutPrefix(r.from, string(kind)); ok {
			r.kind, r.from = kind, rest
		}
	}
	if r.from == "" || r.to == "" {
		return r, fmt.Errorf("the remap rule %q is not of the form from:=to", rule)
	}
	return r, nil
}

// names knows a node's name, and turns the names that it uses into full ones.
type names struct {
	namespace, node string
	suffix          string // of an understudy
	remaps          []remap
}

func newNames(node string, remaps []remap) (names, error) {
	n := names{namespace: "/", node: node, remaps: remaps}
	if to, ok := n.firstRule(func(r remap) bool { return r.from == "__node" || r.from == "__name" }); ok {
		n.node = to
	}
	if to, ok := n.firstRule(func(r remap) bool { return r.from == "__ns" }); ok {
		n.namespace = to
	}
	if !validToken.MatchString(n.node) {
		return n, fmt.Errorf("the node name %q must be letters, digits and _, and not start with a digit", n.node)
	}
	if n.namespace != "/" && !validName.MatchString(n.namespace) {
		return n, fmt.Errorf("the namespace %q must be of the form /a/b", n.namespace)
	}
	return n, nil
}

func (n names) firstRule(matches func(remap) bool) (to string, ok bool) {
	for _, r := range n.remaps {
		if (r.node == "" || r.node == n.node) && matches(r) {
			return r.to, true
		}
	}
	return "", false
}

// role is the name by which arguments address the node.
func (n names) role() string { return path.Join(n.namespace, n.node) }

func (n names) full() string { return n.role() + n.suffix }

func (n names) expand(name string) string {
	switch {
	case strings.HasPrefix(name, "/"):
		return name
	case name == "~" || strings.HasPrefix(name, "~/"):
		return n.full() + name[1:]
	default:
		return strings.TrimSuffix(n.namespace, "/") + "/" + name
	}
}

// resolve expands a name and applies the first remap rule that matches it.
func (n names) resolve(name string, kind nameKind) (string, error) {
	full := n.expand(name)
	if to, ok := n.firstRule(func(r remap) bool { return (r.kind == "" || r.kind == kind) && n.expand(r.from) == full }); ok {
		full = n.expand(to)
	}
	if !validName.MatchString(full) || len(full) > maxNameLength {
		return "", fmt.Errorf("%q is not a ROS name: at most %d characters, in parts of letters, digits and _ "+
			"that do not start with a digit", full, maxNameLength)
	}
	return full, nil
}

// ddsType turns geometry_msgs/msg/Pose into geometry_msgs::msg::dds_::Pose_.
func ddsType(name string) string {
	folder, base := path.Split(name)
	return strings.ReplaceAll(folder, "/", "::") + "dds_::" + base + "_"
}

// rosType undoes ddsType.
func rosType(name string) string {
	return strings.ReplaceAll(strings.Replace(strings.TrimSuffix(name, "_"), "::dds_::", "::", 1), "::", "/")
}

package mission

import "fmt"

func (m *Mission) fresh(body int) bool { return m.bodies[body].Fresh(m.now, m.settings.MaxPoseAge) }

func (m *Mission) lostBodies() error {
	var lost []string
	for i, body := range m.bodies {
		if !body.Seen {
			lost = append(lost, m.names[i]+" was never seen")
		} else if !m.fresh(i) {
			lost = append(lost, fmt.Sprintf("%s was last seen %.2f s ago", m.names[i], (m.now-body.At).Seconds()))
		}
	}
	return listed(ErrMocapLost, lost)
}

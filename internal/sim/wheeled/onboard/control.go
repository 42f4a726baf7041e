package onboard

import "math"

// The settings that firmware-bridge/robot/settings.json ships with.
const (
	wheelRadius, wheelTrack, countsPerTurn = 0.016, 0.0852, 183
	topSpeed, deadBand, maxDuty            = 3.75, 0.05, 0.5
	kX, kY, kTheta, kTurn                  = 5.0, 120.0, 14.0, 3.0
	wheelP, wheelI                         = 0.7, 8.0
	poseDelay, maxError                    = 0.02, 0.15
)

// The constants of control.py.
const (
	speedFilter             = 0.015
	memory                  = 0.25
	poseWeight              = 0.4
	jumpDistance, jumpAngle = 0.15, 0.8
	creep                   = 0.01
	brakeGain, brakeDuty    = 1.5, 0.35
)

func wrap(angle float64) float64         { return math.Remainder(angle, 2*math.Pi) }
func clamp(value, limit float64) float64 { return min(max(value, -limit), limit) }

type wheel struct{ speed, target, behind float64 }

func (w *wheel) measure(travel, dt float64) {
	w.speed += (travel - w.speed*dt) / (speedFilter + dt)
	w.behind = (w.behind + w.target*dt - travel) / (1 + dt/memory)
}

func (w *wheel) drive(target float64) float64 {
	w.target = target
	return clamp(target/topSpeed+deadBand*clamp(target/creep, 1)+wheelP*(target-w.speed)+wheelI*w.behind, maxDuty)
}

func (w *wheel) brake() float64 {
	if w.speed*w.target <= 0 || math.Abs(w.speed) < creep {
		return 0
	}
	return clamp(-brakeGain*w.speed, brakeDuty)
}

type pose struct{ x, y, heading float64 }

// roll moves a pose by the travel of each wheel.
func (p *pose) roll(left, right float64) {
	distance, turn := (left+right)/2, (right-left)/wheelTrack
	sin, cos := math.Sincos(p.heading + turn/2)
	*p = pose{p.x + distance*cos, p.y + distance*sin, wrap(p.heading + turn)}
}

func (p *pose) correct(sample pose) bool {
	dx, dy, turn := sample.x-p.x, sample.y-p.y, wrap(sample.heading-p.heading)
	if math.Hypot(dx, dy) > jumpDistance || math.Abs(turn) > jumpAngle {
		return false
	}
	*p = pose{p.x + poseWeight*dx, p.y + poseWeight*dy, wrap(p.heading + poseWeight*turn)}
	return true
}

// errorTo returns another pose as seen from this one.
func (p *pose) errorTo(to pose) pose {
	dx, dy := to.x-p.x, to.y-p.y
	sin, cos := math.Sincos(p.heading)
	return pose{cos*dx + sin*dy, cos*dy - sin*dx, wrap(to.heading - p.heading)}
}

func kanayama(e pose, speed, turnRate float64) (float64, float64) {
	sin, cos := math.Sincos(e.heading)
	return speed*cos + kX*e.x, turnRate + speed*kY*e.y + math.Abs(speed)*kTheta*sin + kTurn*e.heading
}

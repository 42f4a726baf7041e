package planner

import (
	"math"
	"testing"

	"pcdbcbs/planner/problem"
)

func reserving(r problem.Reserves, changes ...func(solvedCase)) func(solvedCase) {
	return func(c solvedCase) {
		c.Reserves = &r
		for _, change := range changes {
			change(c)
		}
	}
}

func ballAt(x, z float64) func(solvedCase) { return func(c solvedCase) { c.addBall(x, 0, z, 0.1) } }

func TestCheckReservesInTheAir(t *testing.T) {
	// The pair cruises at 2 m/s, tilted by 0.083 rad, with motors at 1.129 and each cable at 1.25 shares.
	type reserves = problem.Reserves
	wantVerdicts(t, cruisingPair, []verdictCase{
		{reserving(reserves{}), ""},
		{reserving(reserves{Thrust: 0.19, Tension: 0.99, Tilt: 0.084, Speed: 2, Acceleration: 0.01, CableRate: 0.01, BodyRate: 0.01, AngularAcceleration: 0.01}), ""},
		{reserving(reserves{Thrust: 0.2}), "reserve_excess: at step 0, robot 1's largest motor value is 1.129, beyond the limit of 1.12"},
		{reserving(reserves{Tilt: 0.082}), "robot 1's tilt is 0.083"},
		{reserving(reserves{Speed: 1.99}), "the payload's speed is 2,"},
		{reserving(reserves{Speed: 2}, func(c solvedCase) { c.plan.States[8][9] = 1 }), "at step 8, robot 1's speed"},
		{reserving(reserves{CableRate: 1}, func(c solvedCase) { c.plan.States[8][15] = -1.1 }), "at step 8, robot 2's cable rate is 1.1"},
		{reserving(reserves{BodyRate: 1}, func(c solvedCase) { c.plan.States[8][24] = -1.1 }), "at step 8, robot 1's body rate is 1.1"},
		{reserving(reserves{AngularAcceleration: 10}, func(c solvedCase) { c.plan.Actions[8][4] += 0.1 }), "at step 8, robot 2's angular acceleration is 17.3"},
		{reserving(reserves{Acceleration: 1}, func(c solvedCase) { clear(c.plan.Actions[8]) }), "at step 8, the payload's acceleration is 9.81"},
		{reserving(reserves{Tension: 0.5}, func(c solvedCase) { clear(c.plan.Actions[8]) }), "at step 8, robot 1's cable tension"},
		{reserving(reserves{}, func(c solvedCase) { copy(c.Goal[18:], []float64{0, 0, 0, 1}) }), "robot 1's angle from the goal's attitude is 0.083"},
		{reserving(reserves{Separation: 0.37}), ""},
		{reserving(reserves{Thrust: 1}), "malformed: the reserves: thrust_reserve: expected a number from 0 to below 1"},
		{reserving(reserves{Speed: math.NaN()}), "malformed: the reserves: max_speed"},
		{reserving(reserves{Clearance: -1}), "malformed: the reserves: clearance"},
	})
}

func TestCheckMarginsEaseOnlyNearATightEnd(t *testing.T) {
	slowPair := func() solvedCase { return cruise(2, 400) } // 0.25 m/s
	margin := problem.Reserves{Clearance: 0.1}
	wantVerdicts(t, slowPair, []verdictCase{
		{reserving(margin, ballAt(0.5, -0.21)), ""},
		{reserving(margin, ballAt(0.5, -0.2)), "reserve_excess: at step 200, the payload is 0.09 m from obstacle 1, where the clearance is 0.1 m"},
		{reserving(margin, ballAt(0.2, -0.2)), "at step 80"},
		{reserving(margin, ballAt(0, -0.15), ballAt(1, -0.15)), ""},
		{reserving(margin, ballAt(0.05, -0.14)), ""},
		{reserving(margin, ballAt(0.1, -0.12)), "is 0.01 m from obstacle 1, where the clearance is 0.0231 m"},
		{reserving(margin, ballAt(0, -0.15), ballAt(0.9, -0.2)), "at step 360"},
		{reserving(problem.Reserves{Separation: 0.4}), "robot 1 is 0.37 m from cable 2, where the separation is 0.4 m"},
	})
}

func TestCheckReservesOnTheGround(t *testing.T) {
	type reserves = problem.Reserves
	wantVerdicts(t, drivingAbreast, []verdictCase{
		{reserving(reserves{SideSlip: 0.001, WheelSpeed: 0.5, WheelAcceleration: 5, WheelTrack: 0.1}), ""},
		{reserving(reserves{WheelAcceleration: 4.9, WheelTrack: 0.1}), "at step 0, robot 1's wheel acceleration is 5"},
		{reserving(reserves{WheelAcceleration: 4.9, WheelTrack: 0.1}, func(c solvedCase) { c.plan.Actions[0] = []float64{0.3, 0, 0.3, 0, 0.3, 0} }), "at step 20, robot 1's wheel acceleration"},
		{reserving(reserves{WheelSpeed: 0.5, WheelTrack: 0.1}, func(c solvedCase) { c.plan.Actions[4][3] = -0.4 }), "at step 4, robot 2's wheel speed is 0.52"},
		{reserving(reserves{SideSlip: 0.01}, func(c solvedCase) { c.plan.States[4][2] = 0.3 }), "at step 4, robot 1's side slip"},
		{reserving(reserves{WheelSpeed: 0.5}), "malformed: the reserves: wheel_track"},
	})
}

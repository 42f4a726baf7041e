package rehearsal_test

import (
	"testing"

	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/sim/wheeled/wheeledtest"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

func TestWheeledRobotsFollowTheirPlansClosely(t *testing.T) {
	for name, runs := range map[string]int{"lego_2robots_unicycle": 20, "lego_3robots_unicycle": 20, "collect_3robots_unicycle": 10} {
		t.Run(name, func(t *testing.T) {
			l := open(t, name)
			plan := l.plan(t)
			if slip := l.check(t, plan).SideSlip; slip >= 0.01 {
				t.Errorf("the plan slips at %g m/s", slip)
			}
			if report := l.simulate(t, plan, "", rehearsal.Trials{Runs: runs}); report.Collisions > 0 || report.Unfinished > 0 || report.MeanError > 0.03 {
				t.Errorf("%+v", report)
			}
		})
	}
}

func TestRunsThatWheeledRobotsGiveUpAreCounted(t *testing.T) {
	scene, plan := wheeledtest.Bend(2)
	plan.Dt /= 8 // 4 m/s
	scene.Problem.Team.(*problem.Unicycles).Dt = plan.Dt
	report, err := rehearsal.Simulate(t.Context(), scene.Problem, plan, settingsOf(t, scene), rehearsal.Trials{Runs: 3})
	if err != nil || report.Unfinished != 3 || report.GaveUp == nil || report.FinalError < 0.5 {
		t.Errorf("%+v (error: %v)", report, err)
	}
}

func TestATeamTooLargeForTheLinkIsRefused(t *testing.T) {
	scene, _ := wheeledtest.Bend(13)
	_, err := settingsOf(t, scene).Problem(scene.Problem)
	wantFailure(t, err, planner.InvalidProblem, "at most 12 robots")
}

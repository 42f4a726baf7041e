package mission

import "pcdbcbs/planner/problem"

func ObstaclesOf(w Will) []problem.Obstacle { return w.obstacles }

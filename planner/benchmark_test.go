package planner_test

import (
	"context"
	"testing"
	"time"

	"pcdbcbs/planner"
)

var benchmarkScenes = []string{"window_3robots", "forest_6robots", "forest_6robots_unicycle", "forest_16robots", "forest_16robots_unicycle"}

func BenchmarkFirstPlan(b *testing.B) {
	for _, name := range benchmarkScenes {
		b.Run(name, func(b *testing.B) {
			p := scene(b, name)
			b.ReportAllocs()
			for seed := uint64(1); b.Loop(); seed++ {
				solve(b, p, first(planner.Steered, seed))
			}
		})
	}
}

// BenchmarkCancel reports the longest that Solve takes to return, when it is canceled at various times.
func BenchmarkCancel(b *testing.B) {
	for _, algorithm := range []planner.Algorithm{planner.Steered, planner.Published, planner.Baseline} {
		for _, name := range benchmarkScenes {
			b.Run(string(algorithm)+"/"+name, func(b *testing.B) {
				p, worst := scene(b, name), time.Duration(0)
				for seed := uint64(1); b.Loop(); seed++ {
					deadline := time.Now().Add(time.Duration(seed*337%1000) * time.Millisecond)
					ctx, cancel := context.WithDeadline(b.Context(), deadline)
					_, _ = planner.Solve(ctx, p, planner.Options{Algorithm: algorithm, Seed: seed})
					worst = max(worst, time.Since(deadline))
					cancel()
				}
				b.ReportMetric(worst.Seconds()*1000, "worst-ms")
			})
		}
	}
}

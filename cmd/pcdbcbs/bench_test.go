package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func TestStoppingABenchKeepsItsFinishedRuns(t *testing.T) {
	dir := t.TempDir()
	run := onTerminal(t, "bench", "window_2robots_unicycle", "testdata/walled_in.yaml",
		"--planners", "baseline", "--seeds", "1", "--first", "--time-limit", "1h", "-o", dir)
	run.await(t, `\[#+ +\] 1/2, \w+ left: walled_in, baseline, seed 1`)
	if err := run.pressCtrlC(); err != nil {
		t.Fatal(err)
	}
	run.await(t, `(?s)Stopped after 1 of 2 runs.*Saved results.md`)
	if err := run.Wait(); err != nil {
		t.Fatal(err)
	}
	runs, err := os.ReadFile(filepath.Join(dir, runsFile))
	if err != nil || !bytes.Contains(runs, []byte("window_2robots_unicycle,2,baseline,1,true")) || bytes.Contains(runs, []byte("walled_in")) {
		t.Errorf("%v: the runs are\n%s", err, runs)
	}
}

package main

import (
	"encoding/json"
	"errors"
	"os/exec"
	"reflect"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"pcdbcbs/planner"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"pcdbcbs": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits is the script command "exits STATUS PROGRAM ARGUMENT...".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status, err := 0, ts.Exec(args[1], args[2:]...)
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		status, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d, want %s", status, args[0])
	}
}

func TestTimeLimits(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"5": 5 * time.Second, "10.0s": 10 * time.Second, ".5": time.Second / 2, "1e-3": time.Millisecond, "1m30s": 90 * time.Second,
		"0": 0, "-1": 0, "nan": 0, "inf": 0, "1e300": 0, "soon": 0, "": 0,
	} {
		var got durationFlag
		if err := got.Set(text); time.Duration(got) != want || (err != nil) != (want == 0) {
			t.Errorf("%q gave %v, %v", text, time.Duration(got), err)
		}
	}
}

// A field added to planner.Stats must reach the JSON.
func TestJSONShowsEveryStatistic(t *testing.T) {
	var result planner.Result
	render := func() string {
		text, err := json.Marshal(newPlanJSON(nil, planner.Options{}, result, nil))
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	var visit func(name string, v reflect.Value)
	visit = func(name string, v reflect.Value) {
		before := render()
		switch v.Kind() {
		case reflect.Struct:
			for i := range v.NumField() {
				visit(name+"."+v.Type().Field(i).Name, v.Field(i))
			}
		case reflect.Bool:
			v.SetBool(true)
		default:
			v.Set(reflect.ValueOf('7').Convert(v.Type()))
		}
		if render() == before {
			t.Errorf("%s is not shown", name)
		}
	}
	visit("Stats", reflect.ValueOf(&result.Stats).Elem())
}

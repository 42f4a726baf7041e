package main

import (
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
)

// terminalRun is pcdbcbs on a pseudo-terminal.
type terminalRun struct {
	*exec.Cmd
	terminal *os.File
	screen   []byte
}

// planOnTerminal plans with a time limit that no test waits for.
func planOnTerminal(t *testing.T, args ...string) *terminalRun {
	t.Helper()
	return onTerminal(t, append([]string{"plan", "--time-limit", "1h", "--threads", "1"}, args...)...)
}

func onTerminal(t *testing.T, args ...string) *terminalRun {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, "pcdbcbs", args...)
	cmd.Env = append(os.Environ(), "TERM=xterm")
	terminal, err := pty.Start(cmd)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { terminal.Close() })
	return &terminalRun{Cmd: cmd, terminal: terminal}
}

func (r *terminalRun) await(t *testing.T, pattern string) {
	t.Helper()
	for wanted, chunk := regexp.MustCompile(pattern), make([]byte, 1024); !wanted.Match(r.screen); {
		n, err := r.terminal.Read(chunk)
		if r.screen = append(r.screen, chunk[:n]...); err != nil {
			t.Fatalf("the terminal closed without showing %q:\n%q", pattern, r.screen)
		}
	}
}

func (r *terminalRun) pressCtrlC() error {
	_, err := io.WriteString(r.terminal, "\x03")
	return err
}

func (r *terminalRun) terminate() error { return r.Process.Signal(syscall.SIGTERM) }

func TestStoppingKeepsTheBestPlan(t *testing.T) {
	for name, stop := range map[string]func(*terminalRun) error{"Ctrl-C": (*terminalRun).pressCtrlC, "SIGTERM": (*terminalRun).terminate} {
		t.Run(name, func(t *testing.T) {
			const scene = "window_2robots"
			path := filepath.Join(t.TempDir(), "plan.yaml")
			run := planOnTerminal(t, scene, "-o", path)
			run.await(t, `\r\x1b\[K\d+\.\d s of 1h0m0s, best plan \d+\.\d\d s`)
			if err := stop(run); err != nil {
				t.Fatal(err)
			}
			run.await(t, `\r\x1b\[K`+scene+`: a plan of .* saved in`)
			if err := run.Wait(); err != nil {
				t.Fatal(err)
			}
			if out, err := exec.CommandContext(t.Context(), "pcdbcbs", "check", scene, path).CombinedOutput(); err != nil {
				t.Errorf("%v: %s", err, out)
			}
		})
	}
}

func TestStoppingWithoutAPlanFails(t *testing.T) {
	run := planOnTerminal(t, "testdata/walled_in.yaml", "--json")
	run.await(t, "no plan yet")
	if err := run.pressCtrlC(); err != nil {
		t.Fatal(err)
	}
	run.await(t, `"name":"canceled"`)
	if err := run.Wait(); run.ProcessState.ExitCode() != exitNoPlan {
		t.Errorf("the run ended with %v", err)
	}
}

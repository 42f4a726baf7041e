package ros

import (
	"cmp"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"pcdbcbs/internal/ros/msgs"
)

// maxRemembered bounds what WarnOncef keeps, since peers choose some of its words.
const maxRemembered = 1000

var levelNames = map[uint8]string{
	msgs.LogDebug: "DEBUG", msgs.LogInfo: "INFO", msgs.LogWarn: "WARN", msgs.LogError: "ERROR", msgs.LogFatal: "FATAL",
}

// Logger writes to the console in ROS 2's format, and to /rosout. It never waits for the console.
type Logger struct {
	node    *Node
	name    string
	level   uint8
	rosout  atomic.Pointer[Publisher[msgs.Log]]
	console *console
	quiet   atomic.Bool

	mutex sync.Mutex
	said  map[string]bool
}

func newLogger(n *Node, args *arguments, output io.Writer) *Logger {
	name := strings.ReplaceAll(n.Name()[1:], "/", ".")
	if !args.console {
		output = io.Discard
	}
	level := cmp.Or(args.logLevels[name], args.logLevels[""], msgs.LogInfo)
	l := &Logger{node: n, name: name, level: level, console: newConsole(output), said: map[string]bool{}}
	l.quiet.Store(n.Understudy())
	return l
}

// Speak lets an understudy log as any node does.
func (l *Logger) Speak() { l.quiet.Store(false) }

func (l *Logger) publish(enabled bool) error {
	if !enabled {
		return nil
	}
	rosout, err := NewPublisher[msgs.Log](l.node, "/rosout", rosoutQoS)
	l.rosout.Store(rosout)
	return err
}

// Debugf logs what only --log-level debug shows.
func (l *Logger) Debugf(format string, args ...any) {
	l.log(msgs.LogDebug, fmt.Sprintf(format, args...))
}

// Infof logs the normal course of events.
func (l *Logger) Infof(format string, args ...any) { l.log(msgs.LogInfo, fmt.Sprintf(format, args...)) }

// Warnf logs something that the user should look at.
func (l *Logger) Warnf(format string, args ...any) { l.log(msgs.LogWarn, fmt.Sprintf(format, args...)) }

// Errorf logs a failure.
func (l *Logger) Errorf(format string, args ...any) {
	l.log(msgs.LogError, fmt.Sprintf(format, args...))
}

// WarnOncef is Warnf unless it has been called with the same text before.
func (l *Logger) WarnOncef(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	l.mutex.Lock()
	fresh := !l.said[text] && len(l.said) < maxRemembered
	if fresh {
		l.said[text] = true
	}
	l.mutex.Unlock()
	if fresh {
		l.log(msgs.LogWarn, text)
	}
}

func (l *Logger) log(level uint8, text string) {
	if level < l.level || level < msgs.LogError && l.quiet.Load() {
		return
	}
	now := msgs.NewTime(time.Now()) // ROS 2 logs in wall time, even under use_sim_time
	l.console.print(fmt.Sprintf("[%s] [%d.%09d] [%s]: %s\n", levelNames[level], now.Sec, now.Nanosec, l.name, text))

	if rosout := l.rosout.Load(); rosout != nil {
		caller, file, line, _ := runtime.Caller(2)
		// There is nowhere to report a failure, and the console has the line.
		_ = rosout.Publish(&msgs.Log{
			Stamp: now, Level: level, Name: l.name, Msg: text,
			File: file, Function: runtime.FuncForPC(caller).Name(), Line: uint32(line),
		})
	}
}

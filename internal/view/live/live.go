// Package live serves the page from which a team is watched and commanded.
//
// The page moves robots, and has no password. So it is served on loopback alone, and only to itself:
// no other site that the user's browser has open can reach it.
package live

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"time"

	"pcdbcbs/internal/view"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Team is the planner and the robots behind the page. Its methods are called concurrently.
type Team interface {
	// Observe returns at once.
	Observe() Observation
	// Plan plans to a goal, in place of any earlier one, and calls better with each plan on the way.
	Plan(ctx context.Context, goal Goal, better func(*problem.Plan)) (*problem.Plan, error)
	// Do returns once the command has been accepted, or with the reason for its refusal.
	Do(ctx context.Context, command Command) error
}

// Observation is a team and its surroundings now. Nothing in it may change afterwards.
type Observation struct {
	State       string             // the executor's; empty without one
	Notice      string             // what is wrong, if anything
	Warnings    []string           // the planner's and the executor's recent ones
	Bodies      []problem.Pose     // the robots and then any payload; nil unless all have been seen
	Obstacles   []problem.Obstacle // where they stand now
	Plan        *problem.Plan      // the one that Execute would follow, whoever asked for it
	AutoExecute *bool              // nil if not known
}

// Goal is where the team's anchor should go.
type Goal struct {
	X, Y float64
	Z    *float64 // nil keeps the height
	Yaw  float64  // turns the scene's goal formation
}

// Command is the name of a button.
type Command string

// The commands. All but the last two are the executor's services.
const (
	TakeOff   Command = "takeoff"
	Execute   Command = "execute"
	Stop      Command = "stop"
	Land      Command = "land"
	Emergency Command = "emergency"
	Automatic Command = "automatic" // follow each new plan at once
	Manual    Command = "manual"    // wait for Execute
)

// Server serves the page to any number of browser tabs, which all see the same.
type Server struct {
	listener net.Listener
	session  *session
}

// Listen takes a port on loopback. Port 0 is any free one.
func Listen(port int, scene *files.Scene, team Team) (*Server, error) {
	listener, err := net.Listen("tcp4", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return nil, err
	}
	return &Server{listener, &session{scene: scene, team: team}}, nil
}

// URL is the page's address.
func (s *Server) URL() string { return "http://" + s.listener.Addr().String() + "/" }

// Serve answers requests until ctx ends.
func (s *Server) Serve(ctx context.Context) error {
	defer s.session.jobs.Wait()
	server := &http.Server{
		Handler: guard(s.routes(ctx)), ReadHeaderTimeout: 10 * time.Second,
		BaseContext: func(net.Listener) context.Context { return ctx },
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// routes gives requests the server's context, so that closing a tab cannot take back a Stop.
func (s *Server) routes(ctx context.Context) http.Handler {
	mux, page := http.NewServeMux(), view.LivePage()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = w.Write(page) // a browser that has gone needs no answer
	})
	mux.HandleFunc("GET /events", s.session.stream)
	mux.HandleFunc("POST /goal", func(w http.ResponseWriter, r *http.Request) {
		goal, err := readGoal(w, r)
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		s.session.plan(ctx, goal)
		w.WriteHeader(http.StatusAccepted)
	})
	for _, command := range []Command{TakeOff, Execute, Stop, Land, Emergency, Automatic, Manual} {
		mux.HandleFunc("POST /"+string(command), func(w http.ResponseWriter, _ *http.Request) {
			if err := s.session.do(ctx, command); err != nil {
				http.Error(w, fmt.Sprintf("%s is refused: %v", command, err), http.StatusConflict)
			}
		})
	}
	return mux
}

func readGoal(w http.ResponseWriter, r *http.Request) (Goal, error) {
	const longest = 1024 // bytes
	var given struct {
		X, Y, Z *float64
		Yaw     float64
	}
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, longest))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&given); err != nil || given.X == nil || given.Y == nil {
		return Goal{}, errors.New("expected a goal with the numbers x and y, and perhaps z and yaw")
	}
	return Goal{*given.X, *given.Y, given.Z, given.Yaw}, nil
}

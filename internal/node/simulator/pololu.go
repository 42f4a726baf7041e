package simulator

import (
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/pololu"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/internal/sim/wheeled/onboard"
)

func openPololus(node *ros.Node, s setup) (world, error) {
	team, err := driver.Unicycles(s.scene, "the Pololu driver is for wheeled robots")
	if err != nil {
		return nil, err
	}
	disturbances := wheeled.Ideal()
	if s.disturbed {
		disturbances = wheeled.Laboratory()
	}
	chain := wheeled.NewWorld(team, s.scene.Problem.Start, disturbances, s.seed)
	port, ids := pololu.DeclareLink(node)
	for i, id := range ids[:min(len(ids), team.Size())] { // the driver refuses ids that make no sense
		chain.Robots[i].Program = onboard.New(uint8(id))
	}
	terminal, err := wheeled.Plug(chain, port)
	if err != nil {
		return nil, err
	}
	terminal.Patience = time.Second
	return terminal, nil
}

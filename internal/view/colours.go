package view

import (
	"pcdbcbs/internal/team/mark"
	"pcdbcbs/internal/view/chart"
)

const (
	anchorColour   = mark.AnchorColour
	runColour      = "#e11d48"
	goalColour     = "#7c3aed"
	obstacleColour = "#9aa8bd"
	floorColour    = "#f3f5f9"
	gridColour     = "#dde2ea"
	rimColour      = "#b6bfcc"
	labelColour    = "#475569"
)

func robotColour(robot int) string { return chart.Colour(robot) }

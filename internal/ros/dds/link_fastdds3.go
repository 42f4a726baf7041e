//go:build fastdds3

package dds

// #cgo CXXFLAGS: -DSHIM_FASTDDS_3
// #cgo LDFLAGS: -lfastdds -lfastcdr
import "C"

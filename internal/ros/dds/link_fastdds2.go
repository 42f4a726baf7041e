//go:build !fastdds3

package dds

// #cgo LDFLAGS: -lfastrtps -lfastcdr
import "C"

// Gen turns ROS 2 interface files into Go types with CDR codecs and type hashes.
//
//	gen DEFINITIONS OUTPUT
//
// DEFINITIONS holds this package's interfaces in msg/, srv/ and action/, and those of other ROS
// packages in the same folders under external/<package>/. OUTPUT gets one file per ROS package.
package main

import (
	"log"
	"os"
	"path/filepath"
)

const generatedSuffix = ".gen.go"

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: gen DEFINITIONS OUTPUT")
	}
	if err := run(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func run(definitions, output string) error {
	known, err := load(os.DirFS(definitions))
	if err != nil {
		return err
	}
	sources, err := known.goSources()
	if err != nil {
		return err
	}
	previous, err := filepath.Glob(filepath.Join(output, "*"+generatedSuffix))
	if err != nil {
		return err
	}
	for _, file := range previous {
		if err := os.Remove(file); err != nil {
			return err
		}
	}
	for name, source := range sources {
		if err := os.WriteFile(filepath.Join(output, name), source, 0o644); err != nil {
			return err
		}
	}
	return nil
}

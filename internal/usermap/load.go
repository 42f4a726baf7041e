package usermap

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"pcdbcbs/config/scenes"
	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/internal/usermap/format"
)

// Load reads a map's file or, if there is no such file, the built-in map of that name.
// Errors and warnings begin with the file's name.
func Load(path string, options Options) (*Loaded, error) {
	data, err := readFile(path)
	if builtIn, ok := scenes.Map(filepath.Base(path)); ok && errors.Is(err, fs.ErrNotExist) {
		data, err = builtIn, nil
	}
	if err != nil {
		return nil, err
	}
	var l *Loaded
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".yaml" || extension == ".yml" {
		l, err = readNav2(path, data, options)
	} else if l, err = Parse(extension, data, options); err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	if err != nil {
		return nil, err
	}
	if err := l.Obstacle.Map.Check(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	l.Obstacle.Name, l.Files = filepath.Base(path), append(l.Files, path)
	l.warnOfUnused(options)
	for i, warning := range l.Warnings {
		l.Warnings[i] = path + ": " + warning
	}
	return l, nil
}

// readFile refuses a device, which may never end.
func readFile(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && info.Mode()&fs.ModeDevice != 0 {
		return nil, fmt.Errorf("%s: expected a file, found a device", path)
	}
	return yamldoc.ReadFile(path, format.MaxBytes)
}

// Parse reads any format but Nav2's, which has two files. The extension is in lower case, with its dot.
func Parse(extension string, data []byte, options Options) (*Loaded, error) {
	readers := map[string]func([]byte, format.Sink) (format.Contents, error){".pcd": format.PCD, ".ply": format.PLY, ".stl": format.STL, ".obj": format.OBJ}
	switch {
	case len(data) == 0:
		return nil, errors.New("the file is empty")
	case bytes.HasPrefix(data, []byte("version https://git-lfs")):
		return nil, errors.New(`this is only a pointer to the map; get it with "git lfs pull"`)
	case extension == ".bt" || extension == ".ot":
		tree, err := format.OctoMap(data)
		if err != nil {
			return nil, err
		}
		return FromOctree(tree, options)
	case extension == ".pgm" || extension == ".png":
		return nil, errors.New("an image has no resolution or origin; name the YAML file that describes it")
	case readers[extension] == nil:
		return nil, errors.New("expected a map whose name ends in .bt, .ot, .pcd, .ply, .stl, .obj or .yaml")
	}
	c := NewCollector(options)
	contents, err := readers[extension](data, c)
	if err != nil {
		return nil, err
	}
	if !c.extent.begun {
		return nil, errors.New("the file holds no finite point and no triangle")
	}
	l, kind := c.Loaded(), "point cloud"
	if len(c.keys) > maxCells {
		return nil, errTooManyCells
	}
	if len(c.triangles) > 0 {
		kind = "mesh"
	}
	l.Format = fmt.Sprintf("%s %s, %s", strings.ToUpper(extension[1:]), kind, contents.Encoding)
	if contents.Faces > 0 {
		l.Counts = append(l.Counts, Count{"vertices", int64(contents.Vertices)}, Count{"faces", int64(contents.Faces)})
	}
	l.warnOfUnits(c)
	return l, nil
}

func (l *Loaded) warnf(text string, args ...any) {
	l.Warnings = append(l.Warnings, fmt.Sprintf(text, args...))
}

// warnOfUnits judges a file that has none.
func (l *Loaded) warnOfUnits(c *Collector) {
	const longest, highest = 500, 30 // metres: more than the places that such teams work in
	switch size := l.Bounds.Size(); {
	case c.options.Scale == 0 && (max(size.X, size.Y, size.Z) > longest || min(size.X, size.Y, size.Z) > highest):
		l.warnf("it measures %.4g x %.4g x %.4g, which looks like millimetres; set scale to 0.001, or to 1 if these are metres", size.X, size.Y, size.Z)
	case c.sparse():
		l.warnf("most points lie further apart than the cells of %g m are wide, so surfaces have holes; set a coarser resolution", c.options.Resolution)
	}
}

func (l *Loaded) warnOfUnused(options Options) {
	if options.Resolution != 0 && !strings.Contains(l.Format, "point cloud") {
		l.warnf("resolution has no effect, as it is no point cloud")
	}
	switch flat := l.Obstacle.Map.Flat; {
	case !flat && options.Height != 0:
		l.warnf("height has no effect, as it is no flat map")
	case flat && cmp.Or(options.Up, "z") != "z":
		l.warnf("up has no effect, as it is a flat map")
	}
}

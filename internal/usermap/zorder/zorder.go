// Package zorder numbers the cells of space along a curve that fills each cube of an octree before the next.
package zorder

// Range bounds the coordinates, which run from -Range to Range - 1.
const Range = 1 << 20

// masks keep the bits of a coordinate in groups of 32, 16, 8, 4, 2 and 1.
var masks = [...]uint64{0x1fffff, 0x1f00000000ffff, 0x1f0000ff0000ff, 0x100f00f00f00f00f, 0x10c30c30c30c30c3, 0x1249249249249249}

// Key interleaves the bits of three coordinates.
func Key(x, y, z int32) uint64 { return spread(x) | spread(y)<<1 | spread(z)<<2 }

// Split is the inverse of [Key].
func Split(key uint64) (x, y, z int32) { return gather(key), gather(key >> 1), gather(key >> 2) }

func spread(coordinate int32) uint64 {
	v := uint64(coordinate + Range)
	for i, mask := range masks[1:] {
		v = (v | v<<(32>>i)) & mask
	}
	return v
}

func gather(v uint64) int32 {
	v &= masks[len(masks)-1]
	for i := len(masks) - 2; i >= 0; i-- {
		v = (v | v>>(32>>i)) & masks[i]
	}
	return int32(v) - Range
}

// Sort takes a time in proportion to the number of keys, which a sort by comparison does not.
func Sort(keys []uint64) {
	const digit, values = 11, 1 << 11
	from, to := keys, make([]uint64, len(keys))
	for shift := 0; shift < 64; shift += digit { // an even number of passes, so the last fills keys
		var starts [values]int
		for _, key := range from {
			starts[key>>shift%values]++
		}
		total := 0
		for i, count := range starts {
			starts[i], total = total, total+count
		}
		for _, key := range from {
			to[starts[key>>shift%values]] = key
			starts[key>>shift%values]++
		}
		from, to = to, from
	}
}

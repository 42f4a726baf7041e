package msgs

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"pcdbcbs/internal/ros/cdr"
)

// randomize fills v, and returns its value as JSON would hold it, with 64-bit integers as strings.
func randomize(v reflect.Value, random *rand.Rand) any {
	switch v.Kind() {
	case reflect.Struct:
		fields := map[string]any{}
		for field, value := range v.Fields() {
			fields[field.Tag.Get("json")] = randomize(value, random)
		}
		return fields
	case reflect.Slice, reflect.Array:
		if count := random.IntN(3); v.Kind() == reflect.Slice && count > 0 {
			v.Set(reflect.MakeSlice(v.Type(), count, count))
		}
		elements := []any{}
		for i := range v.Len() {
			elements = append(elements, randomize(v.Index(i), random))
		}
		return elements
	case reflect.String:
		v.SetString("two words"[random.IntN(10):]) // Foxglove's writer garbles all but ASCII
	case reflect.Bool:
		v.SetBool(random.IntN(2) == 1)
	case reflect.Float32, reflect.Float64:
		v.SetFloat(random.NormFloat64())
		return v.Float()
	case reflect.Int64:
		v.SetInt(int64(random.Uint64()))
		return strconv.FormatInt(v.Int(), 10)
	case reflect.Uint64:
		v.SetUint(random.Uint64())
		return strconv.FormatUint(v.Uint(), 10)
	case reflect.Int8, reflect.Int16, reflect.Int32:
		v.SetInt(int64(random.Uint64()))
		return float64(v.Int())
	default:
		v.SetUint(random.Uint64())
		return float64(v.Uint())
	}
	return v.Interface()
}

func TestRoundTripAndTruncation(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 10 * len(All()) {
		sent, received := All()[i%len(All())], All()[i%len(All())]
		randomize(reflect.ValueOf(sent).Elem(), random)
		payload := cdr.Marshal(sent)
		if err := cdr.Unmarshal(append(payload, 0xde, 0xad, 0xbe), received); err != nil {
			t.Fatalf("%T: %v", sent, err)
		}
		if diff := cmp.Diff(sent, received); diff != "" {
			t.Fatalf("%T changed:\n%s", sent, diff)
		}
		if cut := random.IntN(len(payload)); !errors.Is(cdr.Unmarshal(payload[:cut], received), cdr.ErrMalformed) {
			t.Fatalf("%T: the first %d of %d bytes were accepted", sent, cut, len(payload))
		}
	}
}

func TestFalseCountsAllocateLittle(t *testing.T) {
	const size = 1 << 14
	for _, count := range []uint32{size / 100, size / 5, size, 1 << 24, math.MaxUint32} {
		payload := []byte{0, 1, 0, 0}
		for len(payload) < size {
			payload = binary.LittleEndian.AppendUint32(payload, count)
		}
		for _, message := range All() {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_ = cdr.Unmarshal(payload, message) // accepted or not, the bound holds
			runtime.ReadMemStats(&after)
			if used := after.TotalAlloc - before.TotalAlloc; used > 16*size {
				t.Errorf("%T allocates %d bytes for a payload of %d full of the count %d", message, used, size, count)
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	random := rand.New(rand.NewPCG(2, 2))
	for i, message := range All() {
		randomize(reflect.ValueOf(message).Elem(), random)
		f.Add(uint(i), cdr.Marshal(message))
	}
	f.Fuzz(func(t *testing.T, kind uint, payload []byte) {
		kind %= uint(len(All()))
		first, second := All()[kind], All()[kind]
		if cdr.Unmarshal(payload, first) != nil {
			return
		}
		canonical := cdr.Marshal(first)
		if err := cdr.Unmarshal(canonical, second); err != nil || !bytes.Equal(canonical, cdr.Marshal(second)) {
			t.Fatalf("%T does not survive a second round: %v", first, err)
		}
	})
}

func TestTypeHashIsTheOneOfROS(t *testing.T) {
	// As `ros2 topic info -v` prints it on Jazzy.
	const want = "RIHS01_df668c740482bbd48fb39d76a70dfd4bd59db1288021743503259e948f6b1a18"
	if got := new(String).ROSType().Hash; got != want {
		t.Errorf("std_msgs/String has the hash %s", got)
	}
}

func TestNegativeDurationKeepsNanosecondsPositive(t *testing.T) {
	if got := NewDuration(-1500 * time.Millisecond); got != (Duration{-2, 500_000_000}) {
		t.Errorf("-1.5 s is %+v", got)
	}
}

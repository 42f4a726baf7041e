package ros

import (
	"fmt"
	"reflect"

	"pcdbcbs/internal/ros/msgs"
)

// ParameterType lists the types that ROS 2 parameters can have.
type ParameterType interface {
	bool | int64 | float64 | string | []byte | []bool | []int64 | []float64 | []string
}

// emptyList is [] in YAML, which fits any array type.
type emptyList struct{}

// typeNames is indexed by ParameterValue.Type.
var typeNames = [...]string{
	"unset", "a bool", "an integer", "a number", "a string",
	"a list of bytes", "a list of bools", "a list of integers", "a list of numbers", "a list of strings",
}

// The values of ParameterValue.Type.
const (
	unsetType uint8 = iota
	boolType
	integerType
	doubleType
	stringType
	byteArrayType
	boolArrayType
	integerArrayType
	doubleArrayType
	stringArrayType
)

func encodeValue(v any) msgs.ParameterValue {
	switch v := v.(type) {
	case bool:
		return msgs.ParameterValue{Type: boolType, BoolValue: v}
	case int64:
		return msgs.ParameterValue{Type: integerType, IntegerValue: v}
	case float64:
		return msgs.ParameterValue{Type: doubleType, DoubleValue: v}
	case string:
		return msgs.ParameterValue{Type: stringType, StringValue: v}
	case []byte:
		return msgs.ParameterValue{Type: byteArrayType, ByteArrayValue: v}
	case []bool:
		return msgs.ParameterValue{Type: boolArrayType, BoolArrayValue: v}
	case []int64:
		return msgs.ParameterValue{Type: integerArrayType, IntegerArrayValue: v}
	case []float64:
		return msgs.ParameterValue{Type: doubleArrayType, DoubleArrayValue: v}
	case []string:
		return msgs.ParameterValue{Type: stringArrayType, StringArrayValue: v}
	default:
		return msgs.ParameterValue{Type: unsetType}
	}
}

func decodeValue(v msgs.ParameterValue) any {
	byType := [...]any{
		nil, v.BoolValue, v.IntegerValue, v.DoubleValue, v.StringValue,
		v.ByteArrayValue, v.BoolArrayValue, v.IntegerArrayValue, v.DoubleArrayValue, v.StringArrayValue,
	}
	if int(v.Type) >= len(byType) {
		return nil
	}
	return byType[v.Type]
}

// convertValue gives v the wanted type. Unlike rclcpp it takes 5 for 5.0.
func convertValue(v any, wanted uint8) (any, error) {
	given := encodeValue(v)
	_, empty := v.(emptyList)
	// ros2 param set sends [] as a list of bools.
	empty = empty || given.Type >= byteArrayType && reflect.ValueOf(v).Len() == 0
	switch {
	case given.Type == wanted:
		return v, nil
	case given.Type == integerType && wanted == doubleType:
		return float64(given.IntegerValue), nil
	case given.Type == integerArrayType && wanted == doubleArrayType:
		numbers := make([]float64, len(given.IntegerArrayValue))
		for i, integer := range given.IntegerArrayValue {
			numbers[i] = float64(integer)
		}
		return numbers, nil
	case empty && wanted >= byteArrayType:
		return decodeValue(msgs.ParameterValue{Type: wanted}), nil
	case empty:
		return nil, fmt.Errorf("must be %s, not a list", typeNames[wanted])
	default:
		return nil, fmt.Errorf("must be %s, not %s", typeNames[wanted], typeNames[given.Type])
	}
}

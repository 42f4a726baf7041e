package mcap

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"pcdbcbs/internal/ros/msgs"
)

// definition returns a message's fields as in a .msg file, followed by those of each type that it
// holds. The generated Go types carry all that the wire format depends on.
func definition(message msgs.Message) string {
	var text strings.Builder
	types := []reflect.Type{reflect.TypeOf(message).Elem()}
	for i := 0; i < len(types); i++ { // the list grows
		if i > 0 {
			fmt.Fprintf(&text, "%s\nMSG: %s\n", strings.Repeat("=", 80), typeName(types[i]))
		}
		for field := range types[i].Fields() {
			element, brackets := field.Type, ""
			switch element.Kind() {
			case reflect.Slice:
				element, brackets = element.Elem(), "[]"
			case reflect.Array:
				element, brackets = element.Elem(), fmt.Sprintf("[%d]", element.Len())
			default:
			}
			if element.Kind() == reflect.Struct && !slices.Contains(types, element) {
				types = append(types, element)
			}
			fmt.Fprintf(&text, "%s%s %s\n", typeName(element), brackets, field.Tag.Get("json"))
		}
	}
	return text.String()
}

// typeName is such as float64 or std_msgs/Header. Go and ROS 2 name the primitives alike.
func typeName(t reflect.Type) string {
	if message, ok := reflect.New(t).Interface().(msgs.Message); ok {
		return strings.Replace(message.ROSType().Name, "/msg/", "/", 1)
	}
	return t.Kind().String()
}

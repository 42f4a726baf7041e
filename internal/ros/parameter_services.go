package ros

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"pcdbcbs/internal/ros/msgs"
)

// serveParameters offers the six services behind ros2 param.
func (n *Node) serveParameters(overrides []override) (err error) {
	p := &n.parameters
	p.byName = map[string]*declared{}
	p.overrides = slices.DeleteFunc(overrides, func(o override) bool { return !o.appliesTo(n.names.role()) })
	if p.events, err = NewPublisher[msgs.ParameterEvent](n, "/parameter_events", eventsQoS); err != nil {
		return err
	}
	return errors.Join(
		Serve(n, "~/list_parameters", msgs.ListParameters, p.list),
		Serve(n, "~/get_parameters", msgs.GetParameters, p.get),
		Serve(n, "~/get_parameter_types", msgs.GetParameterTypes, p.getTypes),
		Serve(n, "~/describe_parameters", msgs.DescribeParameters, p.describe),
		Serve(n, "~/set_parameters", msgs.SetParameters, n.setEach),
		Serve(n, "~/set_parameters_atomically", msgs.SetParametersAtomically, n.setAll),
	)
}

func (p *parameters) list(request *msgs.ListParametersRequest) *msgs.ListParametersResponse {
	p.mutex.Lock()
	names := slices.Sorted(maps.Keys(p.byName))
	p.mutex.Unlock()

	shallow := func(name string) bool { return request.Depth == 0 || uint64(strings.Count(name, ".")) < request.Depth }
	var result msgs.ListParametersResult
	for _, name := range names {
		under := func(prefix string) bool {
			rest, ok := strings.CutPrefix(name, prefix+".")
			return name == prefix || (ok && shallow(rest))
		}
		if listed := (len(request.Prefixes) == 0 && shallow(name)) || slices.ContainsFunc(request.Prefixes, under); !listed {
			continue
		}
		result.Names = append(result.Names, name)
		if dot := strings.LastIndex(name, "."); dot >= 0 && !slices.Contains(result.Prefixes, name[:dot]) {
			result.Prefixes = append(result.Prefixes, name[:dot])
		}
	}
	return &msgs.ListParametersResponse{Result: result}
}

func (p *parameters) get(request *msgs.GetParametersRequest) *msgs.GetParametersResponse {
	response := &msgs.GetParametersResponse{}
	for _, name := range request.Names {
		_, v := p.lookUp(name)
		response.Values = append(response.Values, encodeValue(v))
	}
	return response
}

func (p *parameters) getTypes(request *msgs.GetParameterTypesRequest) *msgs.GetParameterTypesResponse {
	response := &msgs.GetParameterTypesResponse{}
	for _, name := range request.Names {
		_, v := p.lookUp(name)
		response.Types = append(response.Types, encodeValue(v).Type)
	}
	return response
}

func (p *parameters) describe(request *msgs.DescribeParametersRequest) *msgs.DescribeParametersResponse {
	response := &msgs.DescribeParametersResponse{}
	for _, name := range request.Names {
		descriptor := msgs.ParameterDescriptor{Name: name}
		if d, _ := p.lookUp(name); d != nil {
			descriptor = d.descriptor
		}
		response.Descriptors = append(response.Descriptors, descriptor)
	}
	return response
}

func (n *Node) setEach(request *msgs.SetParametersRequest) *msgs.SetParametersResponse {
	response := &msgs.SetParametersResponse{}
	for change := range slices.Chunk(request.Parameters, 1) {
		response.Results = append(response.Results, setResult(n.setParameters(change)))
	}
	return response
}

func (n *Node) setAll(request *msgs.SetParametersAtomicallyRequest) *msgs.SetParametersAtomicallyResponse {
	return &msgs.SetParametersAtomicallyResponse{Result: setResult(n.setParameters(request.Parameters))}
}

func setResult(err error) msgs.SetParametersResult {
	if err != nil {
		return msgs.SetParametersResult{Reason: err.Error()}
	}
	return msgs.SetParametersResult{Successful: true}
}

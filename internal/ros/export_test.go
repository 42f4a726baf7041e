package ros

import "pcdbcbs/internal/ros/dds"

// PublishBytes sends a payload as it is, however malformed.
func (p rawPublisher) PublishBytes(payload []byte) error {
	_, err := p.endpoint.writer.Write(payload, dds.Identity{})
	return err
}

package ros

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"pcdbcbs/internal/ros/dds"
)

const (
	maxDomain   = 232 // above it DDS runs out of port numbers
	resolveTime = 5 * time.Second
)

// environment is what ROS 2's environment variables say.
type environment struct {
	network  dds.Network
	distro   string
	warnings []string
}

func readEnvironment(getenv func(string) string) (environment, error) {
	env := environment{distro: getenv("ROS_DISTRO")}
	if text := getenv("ROS_DOMAIN_ID"); text != "" {
		domain, err := strconv.Atoi(text)
		if err != nil || domain < 0 || domain > maxDomain {
			return env, fmt.Errorf("ROS_DOMAIN_ID is %q, but must be a number from 0 to %d", text, maxDomain)
		}
		env.network.Domain = domain
	}
	if getenv("ROS_SECURITY_ENABLE") == "true" {
		if getenv("ROS_SECURITY_STRATEGY") == "Enforce" {
			return env, errors.New("ROS_SECURITY_STRATEGY is Enforce, but this node has no DDS security")
		}
		env.warnings = append(env.warnings, "ROS_SECURITY_ENABLE is set, but this node has no DDS security")
	}
	if rmw := getenv("RMW_IMPLEMENTATION"); strings.Contains(rmw, "zenoh") {
		env.warnings = append(env.warnings, "nodes under "+rmw+" cannot see this one, which speaks DDS; "+
			"use rmw_fastrtps_cpp or rmw_cyclonedds_cpp")
	}
	if getenv("ROS_LOCALHOST_ONLY") == "1" {
		env.network.Loopback = true
		return env, nil
	}

	switch reach := getenv("ROS_AUTOMATIC_DISCOVERY_RANGE"); reach {
	case "", "SUBNET":
		env.network.Multicast = true
	case "LOCALHOST":
	case "OFF":
		env.network.Loopback, env.network.Isolated = true, true
		return env, nil
	case "SYSTEM_DEFAULT":
		env.network.SystemDefault = true
		return env, nil
	default:
		return env, fmt.Errorf("ROS_AUTOMATIC_DISCOVERY_RANGE is %q, but must be SUBNET, LOCALHOST, OFF or SYSTEM_DEFAULT", reach)
	}
	var err error
	env.network.Peers, err = resolvePeers(getenv("ROS_STATIC_PEERS"))
	return env, err
}

func resolvePeers(list string) ([]netip.Addr, error) {
	ctx, cancel := context.WithTimeout(context.Background(), resolveTime)
	defer cancel()
	var peers []netip.Addr
	for host := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ';' || r == ' ' }) {
		addresses, err := net.DefaultResolver.LookupNetIP(ctx, "ip4", host)
		if err != nil {
			return nil, fmt.Errorf("ROS_STATIC_PEERS: %w", err)
		}
		peers = append(peers, addresses[0].Unmap())
	}
	return peers, nil
}

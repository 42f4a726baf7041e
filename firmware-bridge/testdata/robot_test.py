"""Tests of the robot program's parts, for MicroPython."""

import json
import random
import struct
from binascii import crc32, unhexlify

import protocol
from follower import Follower
from settings import Settings

with open('settings.json', 'rb') as file:
    SETTINGS = file.read()
with open('vectors.txt') as file:
    VECTORS = [line.split() for line in file if line[0] != '#']


def frame_of(packet):
    packet = bytes(packet) + struct.pack('<I', crc32(packet))
    return b''.join(bytes([len(run) + 1]) + run for run in packet.split(b'\0')) + b'\0'


def test_vectors():
    deframer = protocol.Deframer()  # shared, so each vector also shows recovery from the last
    for row in VECTORS:
        if row[0] == 'reject':
            assert deframer.feed(unhexlify(row[1])) == [], row
            continue
        frame, values = unhexlify(row[2]), [int(word) for word in row[3:]]
        assert deframer.feed(frame[:3]) == []
        packet, = deframer.feed(frame[3:])
        assert packet == unhexlify(row[1])[:-4] and packet[0] == getattr(protocol, row[0].upper())
        found = list(protocol.fields(packet))
        if row[0] == 'poses':
            for pose in filter(None, [protocol.pose_of(robot, packet) for robot in range(1, 17)]):
                found += [round(pose[0] * 1000), round(pose[1] * 1000),
                          round(pose[2] / protocol.RADIANS_PER_UNIT)]
        elif row[0] == 'chunk':
            found += list(packet[5:])
        else:
            assert protocol.encode(packet[0], *values) == frame, row
        assert found == values, row


def test_bad_settings_are_named():
    for key, value in (('id', 0), ('id', 1.5), ('id', True), ('k_x', '5'), ('k_y', None),
                       ('max_duty', 2), ('motor_signs', [1, 0]), ('kx', 1), ('version', 2)):
        changed = json.loads(SETTINGS)
        changed[key] = value
        try:
            Settings(json.dumps(changed).encode())
        except ValueError as error:
            assert key in str(error), error
        else:
            assert False, key


def test_settings_as_windows_saves_them():
    assert Settings(b'\xef\xbb\xbf' + SETTINGS.replace(b'\n', b'\r\n')).counts_per_turn == 183
    try:
        Settings(b'\xff\xfe{\0}\0')
    except ValueError as error:
        assert 'UTF-8' in str(error), error
    else:
        assert False


def follower_with(data, checksum):
    follower = Follower(Settings(SETTINGS))
    follower.step(10, protocol.encode(protocol.BEGIN, 1, 7, 2, 100, checksum)
                  + frame_of(b'\x11\1\0\0' + bytes(6)) + frame_of(b'\x13\1\7\0\0' + data),
                  (0, 0), False)
    return follower


def test_only_the_right_trajectory_starts_and_only_in_time():
    data = bytes(16)
    for checksum, run, time_ms, state in (
            (crc32(data), 7, -10, protocol.RUNNING), (crc32(data) ^ 1, 7, -10, protocol.CORRUPT),
            (crc32(data), 8, -10, protocol.READY), (crc32(data), 7, 0, protocol.READY)):
        follower = follower_with(data, checksum)
        follower.step(10, protocol.encode(protocol.RUN, run, time_ms), (0, 0), False)
        assert follower.state == state, (checksum, run, time_ms)


def test_a_stopped_run_never_resumes():
    follower = follower_with(bytes(16), crc32(bytes(16)))
    run = protocol.encode(protocol.RUN, 7, -10)
    follower.step(10, run + protocol.encode(protocol.STOP) + run, (0, 0), False)
    assert follower.state == protocol.STOPPED


def test_fuzz():
    """Neither noise nor nonsense with a right CRC may raise, or drive a motor beyond its limit."""
    random.seed(1)
    seeds = [unhexlify(row[1])[:-4] for row in VECTORS if row[0] != 'reject']
    seeds += [b'\x12\1\7\2\0\x64\0\0\0\0\0', b'\x13\1\7\0\0' + bytes(16)]
    states = set()
    for _ in range(150):
        follower = follower_with(bytes(16), crc32(bytes(16)))
        follower.step(10, protocol.encode(protocol.RUN, 7, -random.randint(0, 9)), (0, 0), False)
        for _ in range(20):
            packet = bytearray(random.choice(seeds) + bytes(random.choice((0, 0, 0, 1, 6))))
            for _ in range(random.randint(0, 2)):
                packet[random.randrange(len(packet))] = random.getrandbits(8)
            frame = bytearray(frame_of(packet[:random.choice((1, 3, 40, 40, 40))]))
            if random.random() < 0.3:
                frame[random.randrange(len(frame))] = random.getrandbits(8)
            duties = follower.step(random.randint(0, 30), bytes(frame),
                                   (random.randint(-9, 9), random.randint(-9, 9)), False)
            assert max(map(abs, duties)) <= 0.5
            assert len(protocol.Deframer().feed(follower.status(5000))) == 1
            states.add(follower.state)
    assert {protocol.LOADING, protocol.RUNNING, protocol.STOPPED} <= states, states


for name, test in sorted(globals().items()):
    if name.startswith('test_'):
        test()
        print('passed', name)

// Opens the MCAP file in argv[3] and prints {metadata, messages: [{topic, time, value}]} as JSON,
// with each message decoded by the schema in the file. argv[2] says how: "indexed" as players do,
// or "stream" from the front, which also works on a file without its end.
import { readFileSync } from "node:fs";
import rosmsg from "@foxglove/rosmsg";
import serialization from "@foxglove/rosmsg2-serialization";
import { McapIndexedReader, McapStreamReader } from "@mcap/core";

/** @typedef {import("@mcap/core").TypedMcapRecord} McapRecord */

/** @param {Uint8Array} file @returns {AsyncGenerator<McapRecord>} */
async function* indexed(file) {
  const readable = {
    size: async () => BigInt(file.length),
    /** @param {bigint} offset @param {bigint} size */
    read: async (offset, size) => file.subarray(Number(offset), Number(offset + size)),
  };
  const reader = await McapIndexedReader.Initialize({ readable });
  yield* [reader.header, ...reader.schemasById.values(), ...reader.channelsById.values()];
  yield* reader.readMetadata();
  let count = 0n;
  for await (const message of reader.readMessages({ validateCrcs: true })) {
    count++;
    yield message;
  }
  if (count !== reader.statistics?.messageCount) {
    throw new Error(`the statistics do not count the ${count} messages`);
  }
}

/** @param {Uint8Array} file @returns {Generator<McapRecord>} */
function* stream(file) {
  const reader = new McapStreamReader({ validateCrcs: true });
  reader.append(file);
  for (let record; (record = reader.nextRecord()); ) {
    yield record;
  }
}

const [mode, path] = process.argv.slice(2);
/** @type {Map<number, InstanceType<typeof serialization.MessageReader>>} */
const decoders = new Map();
/** @type {Map<number, {topic: string, schemaId: number}>} */
const channels = new Map();
/** @type {Record<string, string>} */
const metadata = {};
const messages = [];

for await (const record of (mode === "indexed" ? indexed : stream)(readFileSync(path))) {
  if (record.type === "Header") {
    metadata.profile = record.profile;
  } else if (record.type === "Metadata") {
    record.metadata.forEach((value, key) => (metadata[`${record.name}.${key}`] = value));
  } else if (record.type === "Schema") {
    decoders.set(record.id, new serialization.MessageReader(rosmsg.parse(Buffer.from(record.data).toString(), { ros2: true })));
  } else if (record.type === "Channel") {
    channels.set(record.id, record);
  } else if (record.type === "Message") {
    const channel = channels.get(record.channelId);
    const decoder = channel && decoders.get(channel.schemaId);
    if (!channel || !decoder) {
      throw new Error(`a message comes before the channel ${record.channelId} or its schema`);
    }
    messages.push({ topic: channel.topic, time: Number(record.logTime) / 1e9, value: decoder.readMessage(record.data) });
  }
}
process.stdout.write(JSON.stringify({ metadata, messages }, (_, value) => (value instanceof Float64Array ? [...value] : value)));

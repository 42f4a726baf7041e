// Reads [{type, cdr}] as JSON on standard input. Decodes each payload with Foxglove's reader and
// encodes the result with its writer, then prints [{value, cdr, standard}]. Foxglove's definitions
// of the distribution in argv[2] are used wherever it has one, and ours in argv[3] otherwise.
import { readFileSync } from "node:fs";
import rosmsg from "@foxglove/rosmsg";
import common from "@foxglove/rosmsg-msgs-common";
import serialization from "@foxglove/rosmsg2-serialization";

/** @typedef {import("@foxglove/message-definition").MessageDefinition} Definition */

const [distribution, folder] = process.argv.slice(2);
/** @type {Record<string, Definition>} */
const standard = distribution === "humble" ? common.ros2humble : common.ros2jazzy;
/** @type {Record<string, number>} */
const partIndex = { Request: 0, Response: 1, Goal: 0, Result: 1, Feedback: 2 };

/** @param {string} type such as std_srvs/srv/Trigger_Request */
function ourDefinition(type) {
  const [rosPackage, kind, name] = type.split("/");
  const [file, part] = name.split("_");
  const home = rosPackage === "pcdbcbs" ? folder : `${folder}/external/${rosPackage}`;
  const text = readFileSync(`${home}/${kind}/${file}.${kind}`, "utf8").split(/^---$/m)[partIndex[part] ?? 0];
  const definitions = rosmsg.parse(text, { ros2: true, skipTypeFixup: true })[0].definitions;
  for (const field of definitions) {
    if (field.isComplex && !field.type.includes("/")) field.type = `${rosPackage}/${field.type}`;
  }
  return { name: type.replace("/msg/", "/"), definitions };
}

/**
 * @param {string} type
 * @returns {Definition[]} the type's definition, and then those that it needs
 */
function definitionsOf(type) {
  const root = standard[type.replace("/msg/", "/")] ?? ourDefinition(type);
  const nested = root.definitions.filter((field) => field.isComplex);
  return [root, ...nested.flatMap((field) => definitionsOf(field.type.replace(/\/(msg\/)?/, "/msg/")))];
}

/**
 * @param {string} type
 * @param {Definition} used
 */
function checkConstants(type, used) {
  for (const { name, value, isConstant } of ourDefinition(type).definitions) {
    if (isConstant && !used.definitions.some((other) => other.name === name && other.value === value)) {
      throw new Error(`${type} has no constant ${name}=${value}`);
    }
  }
}

/**
 * @param {string} _key
 * @param {unknown} value
 */
function plain(_key, value) {
  if (typeof value === "bigint") return value.toString();
  return ArrayBuffer.isView(value) ? Array.from(/** @type {Uint8Array} */ (value)) : value;
}

/** @type {{type: string, cdr: string}[]} */
const samples = JSON.parse(readFileSync(0, "utf8"));
const results = samples.map(({ type, cdr }) => {
  const definitions = definitionsOf(type);
  checkConstants(type, definitions[0]);
  const payload = new Uint8Array(Buffer.from(cdr, "base64"));
  const value = new serialization.MessageReader(definitions).readMessage(payload);
  const again = new serialization.MessageWriter(definitions).writeMessage(value);
  return { value, cdr: Buffer.from(again).toString("base64"), standard: type.replace("/msg/", "/") in standard };
});
process.stdout.write(JSON.stringify(results, plain));

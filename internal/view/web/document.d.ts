// What the Go side sends. internal/view documents each field.

type Vec = [number, number, number];
type Pixel = [number, number];
/** A position, and a quaternion as x, y, z, w. */
type Pose = [number, number, number, number, number, number, number];
/** The anchor, and then the robots. */
type Frame = Pose[];

interface Mark {
  points: Vec[];
  fill?: string;
  stroke?: string;
  width?: number;
  pixels?: number;
  opacity: number;
  normal?: Vec;
}

interface Ruler {
  title: string;
  outward: Vec;
  ticks: Vec[];
  labels: string[];
}

interface Stage {
  floor: number;
  bounds: [Vec, Vec];
  free: [Vec, Vec];
  ground: Mark[];
  rulers: Ruler[];
  obstacles: Required<Mark>[][];
  movers: { faces: Required<Mark>[]; times: number[]; shifts: Vec[] }[];
  via: Mark[];
  camera: { azimuth: number; elevation: number };
}

interface Relief {
  origin: Vec;
  yaw: number;
  heights: [number, number];
  boxes: string;
  triangles: string;
}

interface Team {
  flies: boolean;
  bodies: { name: string; colour: string; marks: Mark[] }[];
  links: [number, number][];
  link: Mark;
  runColour: string;
  goalColour: string;
}

interface Track {
  name: string;
  times: number[];
  frames: Frame[];
}

interface Graph {
  title: string;
  unit: string;
  limit: number | null;
  lowest: boolean;
  lines: { name: string; colour: string; times: number[]; values: (number | null)[] }[];
}

interface Motion {
  plan: Track;
  run: Track | null;
  faults: string[];
  charts: Graph[];
}

interface ViewDocument {
  title: string;
  about: string;
  stage: Stage;
  team: Team;
  start: Frame;
  goal: Frame;
  motion: Motion | null;
  maps: Relief[] | null;
}

interface Status {
  state: string;
  notice: string;
  warnings: string[] | null;
  team: Frame | null;
  autoExecute: boolean | null;
  planning: boolean;
  goal: Frame | null;
  plans: { duration: number; after: number }[];
  refusal: string;
}

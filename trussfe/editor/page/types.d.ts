// What the server sends. Lengths are in mm, and forces in N.
type Point = [number, number];
type Steps = (string | number)[];
type Part = { kind: string; name: string };
type Edit = { do: string; [key: string]: unknown };

interface Member {
  name: string;
  called: string;
  nodes: [string, string];
  ends: [Point, Point];
  outline: Point[] | null;
  size: string;
  depth: number;
  role: string;
  hinges: boolean[];
}
interface Handle {
  name: string;
  x: number;
  y: number;
  axes: string;
  is_support: boolean;
}
interface Support {
  node: string;
  kind: string;
  angle: number;
}
interface Drawing {
  nodes: Record<string, Point>;
  members: Member[];
  supports: Support[];
  handles: Handle[];
}
interface Field {
  path: Steps;
  label: string;
  help: string;
  place: string;
  text: string;
  unit: string;
  writes_unit: boolean;
  is_text: boolean;
  takes_list: boolean;
  hint: string;
  choices: string[];
  is_usual: boolean;
}
interface Group {
  title: string;
  place: string;
  fields: Field[];
  removes: Steps;
}
interface Answer {
  error?: string;
  warnings: string[];
  is_unstable?: boolean;
  is_doubtful?: boolean;
  movement?: Record<string, Point> | null;
}
interface Sheet extends Answer {
  text: string;
  /** What the edit did beyond what was asked for. */
  note?: string;
  /** Of the lists of loads and members. */
  lengths?: Record<string, number>;
  fault?: string;
  title?: string;
  is_truss?: boolean;
  type?: string;
  has_plates?: boolean;
  /** Whether the check takes the joints' stiffness from the plates. */
  has_springs?: boolean;
  form?: Group[];
  drawing?: Drawing;
}
interface Item extends Part {
  part: string;
  check: string;
  member: string;
  at: number;
  combination: string;
  clause: string;
  utilisation: number;
  ratio: string;
  working?: { formula: string; numbers: string; given: string };
}
interface Plate {
  node: string;
  outline: Point[];
  size: Point | null;
  reason: string | null;
  utilisation: number;
}
interface Check extends Answer {
  /** That of the file which was checked. */
  text: string;
  /** Whether the plates are still to come. */
  isPartial: boolean;
  passed?: boolean;
  code?: string;
  items?: Item[];
  plates?: Plate[];
  not_checked?: string[];
  assumptions?: string[];
  /** What `check` prints under its verdict, but for the warnings. */
  caveats?: string[];
  /** Whether it rests on recalled values or on less safe settings. */
  is_doubted?: boolean;
}
interface Extreme {
  value: number;
  at: number;
  case: string;
}
interface Diagram {
  member: string;
  x: number[];
  low: number[];
  high: number[];
  min: Extreme;
  max: Extreme;
}
interface Load {
  at: Point;
  to?: Point;
  q?: Point;
  direction?: Point;
  member?: string;
  force?: Point;
  moment?: number;
  note?: string;
}
interface Moved {
  member: string;
  points: Point[];
  moves: Point[];
}
interface Bay {
  name: string;
  chord: string;
  ends: [Point, Point];
  values: number[];
}
interface View extends Answer {
  text: string;
  view: string;
  choice: string;
  names?: string[];
  name?: string;
  modes?: string[];
  mode?: number;
  note?: string;
  diagrams?: Diagram[];
  reactions?: Record<string, Point>;
  loads?: Load[];
  shape?: Moved[];
  bays?: Bay[];
}
interface Stored {
  name: string;
  text: string;
  version: string;
  /** The version of the annex file that it names. */
  annex: string;
  is_conflict?: boolean;
}

// What the page and its two workers say to each other. viewer/web/picture and viewer/web/review are the other side.
// Numbers that stand for a choice are the C++ enumerators, in their order.

export type Vec2 = [number, number];
export type Vec3 = [number, number, number];
export interface Box { min: Vec3; max: Vec3 }
/** `ortho` is the height of an orthographic picture in metres, or 0. */
export interface Camera { eye: Vec3; target: Vec3; up: Vec3; fov: number; ortho: number }
export type CameraGoal = Pick<Camera, 'eye' | 'target'> & Partial<Camera>;

export const travels = ['Orbit', 'Fly', 'Walk'] as const;
export const motions = ['ahead', 'back', 'left', 'right', 'up', 'down', 'turnLeft', 'turnRight', 'hurry'] as const;
export type Motion = (typeof motions)[number];
export const measureKinds = ['Point', 'Distance', 'Clearance', 'Angle', 'Diameter', 'Area'] as const;
export const units = ['mm', 'cm', 'm', 'in', 'ft'] as const;
export const pens = ['Arrow', 'Cloud', 'Line', 'Text', 'Pin'] as const;
export const clashStatuses = ['new', 'resolved', 'active', 'undecided', 'reviewed', 'approved'] as const;
export const drawings = ['auto', 'webgl', 'cpu'] as const;
export const colourBy = { nothing: 0, source: 1, property: 2 } as const;
export const firstPlane = 6;

/** Where a store's bytes are: under a site's address, or in a file. */
export type Origin = { name: string } & ({ base: string; header: number[] } | { file: Blob });

/** The first message to a worker. */
export interface Start { module: WebAssembly.Module; origin: Origin }
export interface PictureStart extends Start { size: Vec2; polished: boolean; memoryBytes: number; draw: number }
export interface ReviewStart extends Start {
  outlook: Outlook;
  /** What lies beside the store, by its path. */
  files: Record<string, string>;
  clashes: string;
  own: Record<string, string>;
}

/** The review's looks, on their way to the picture. */
export interface Relayed { type: 'layout' | 'looks' | 'sections'; bytes?: Uint8Array<ArrayBuffer> }

export type PictureCall =
  | Relayed
  | { type: 'press'; button: number; cursor: Vec2; shift: boolean }
  | { type: 'drag' | 'approach'; cursor: Vec2 }
  | { type: 'scroll'; notches: number; cursor: Vec2 }
  | { type: 'hold'; motions: number[] }
  | { type: 'travel'; travel: number }
  | { type: 'project'; orthographic: boolean }
  | { type: 'glide' | 'jump'; camera: CameraGoal }
  | { type: 'fit'; aspect: number; direction?: Vec3 }
  | { type: 'resize'; size: Vec2 }
  | { type: 'polish'; polished: boolean }
  | { type: 'redraw' };

/** The page has shown a picture, and gives its pixels back. */
export interface Shown { type: 'shown'; pixels: ArrayBuffer | undefined }

export interface Summary {
  sources: number;
  parts: number;
  triangles: number;
  bounds: Box | null;
  stale: { source: string; cause: string }[];
  omitted: { source: string; part: string | null; cause: string }[];
  omissions: number;
}

export interface Frame {
  camera: Camera;
  size: Vec2;
  /** The surface in the middle of the picture. */
  middle: Vec3 | null;
  webGl: boolean;
  travel: number;
  triangles: number;
  errorPixels: number;
  ms: number;
  resting: boolean;
  loading: boolean;
  polishing: boolean;
  starved: boolean;
  readFailure: string | null;
  damage: string | null;
  /** How many of the page's calls it follows. */
  calls: number;
  fetchedBytes: number;
}

export type PictureEvent =
  | ({ type: 'opened' } & Summary)
  | ({ type: 'frame'; picture?: ImageBitmap | ArrayBuffer } & Frame)
  | { type: 'unreachable' | 'failure' | 'crash'; text: string };

/** It goes with every call of the review. Sizes and pixels are the page's own, from the picture's top left corner. */
export interface Outlook { camera: Camera; size: Vec2; middle: Vec3 | null }
export interface Sight { pixel: Vec2; reach: number }
export interface Words { name: string; note: string; priority: string; assignee: string }

/** With `stay`, it leaves the camera where it is. */
export type ReviewCall = { stay?: boolean } & (
  | { type: 'treeWindow' | 'foundWindow' | 'clashWindow'; first: number; count: number }
  | { type: 'search'; text: string }
  | { type: 'toggleRow' | 'switchRow'; item: number }
  | { type: 'chooseRow'; item: number; adding: boolean; zoom: boolean }
  | ({ type: 'pick'; adding: boolean } & Sight)
  | { type: 'selectPart' | 'showClash'; id: string }
  | { type: 'selectWhere'; query: string }
  | { type: 'selectFound' | 'selectParent' | 'deselect' | 'zoom' | 'hide' | 'ghost' | 'isolate' | 'ghostRest' }
  | { type: 'showAll' | 'uncolour' | 'undo' | 'redo' | 'listProperties' | 'listStoreys' | 'addBox' | 'clearSections' }
  | { type: 'colourBy'; by: number; property: string }
  | { type: 'selectEntry'; entry: number }
  | { type: 'addPlane'; axis: number | null }
  | { type: 'slideFace'; face: number; at: number }
  | { type: 'flipPlane' | 'removeFace'; face: number }
  | { type: 'cutAtStorey'; storey: number | null }
  | { type: 'measureKind'; kind: number }
  | { type: 'measureSnapping'; snapping: boolean }
  | ({ type: 'measureHover' | 'measureClick' | 'markupPress' | 'markupDrag' | 'markupRelease' } & Sight)
  | { type: 'measureLeave' | 'measureCancel' | 'markupFinish' | 'markupRemove' | 'markupUndo' }
  | { type: 'setUnit'; unit: number }
  | { type: 'removeMeasurement'; row: number | null }
  | { type: 'markupPen'; pen: number | null }
  | { type: 'markupWords'; words: string }
  | { type: 'restoreView' | 'removeView' | 'selectSet'; name: string }
  | ({ type: 'saveView' | 'raiseIssue'; author: string } & Words)
  | ({ type: 'changeView'; newName: string } & Words)
  | { type: 'keepSnapshot'; name: string; bytes: Uint8Array }
  | { type: 'exportBcf'; file: string; names: string[] }
  | { type: 'leaveView' | 'leaveClash' | 'capture' }
  | { type: 'apply'; review: string }
  | { type: 'applyRows'; rows: string }
  | { type: 'filterClashes'; text: string; status: number | null }
  | { type: 'stepClash'; steps: number }
  | { type: 'raiseClash'; author: string }
);

/** The rows of a long list that are in sight. */
export interface Rows<Row> { total: number; first: number; rows: Row[] }
export type Share = 'none' | 'some' | 'all';
export interface PartRow { item: number; label: string; parts: number; selected: Share; hidden: Share; ghosted: Share }
export interface ClashRow { id: string; title: string; status: string; kind: string; distance: string; storey: string }

export interface Selection {
  parts: number;
  bounds: Box | null;
  size: string;
  centre: string;
  /** The row of the tree that holds these parts and no others. */
  row: {
    label: string;
    name: string;
    path: string;
    source: string;
    hasParent: boolean;
    /** Its own properties, and then those that it has `from` each row above it. */
    groups: { from: string | null; properties: [string, string][] }[];
  } | null;
}

export interface Face { id: number; normal: Vec3; at: number; least: number; most: number }
export interface Measurement {
  kind: string;
  value: string;
  legs: string;
  outline: Vec3[];
  labelAt: Vec3;
  outdated: boolean;
}
/** In picture heights, right and up from the picture's middle. */
export interface Figure {
  strokes: Vec2[][];
  lines: string[];
  labelAt: Vec2;
  dot: Vec2 | null;
  pin: Vec3 | null;
  colour: string;
  textColour: string;
}

export interface View {
  name: string;
  note: string;
  folder: string;
  author: string;
  day: string;
  own: boolean;
  /** The least width over height of a picture that holds its markup. */
  aspect: number;
  pin: Vec3 | null;
  issue: {
    closed: boolean;
    status: string;
    type: string;
    priority: string;
    assignee: string;
    due: string;
    comments: { author: string; day: string; text: string }[];
  } | null;
}

export interface ReviewState {
  tree: Rows<PartRow & { depth: number; open: boolean | null }>;
  revealed: { item: number; row: number } | null;
  found: (Rows<PartRow & { within: string }> & { text: string; parts: number; fault: string }) | null;
  /** `revision` is another whenever the looks are. */
  marks: { revision: number; hidden: number; ghosted: number; coloured: boolean; canUndo: boolean; canRedo: boolean };
  selection: Selection | null;
  properties: string[] | null;
  legend: { by: number; property: string; entries: { label: string; colour: string; parts: number }[] } | null;
  sections: {
    faces: Face[];
    box: Box | null;
    storeys: string[];
    storey: number | null;
    unit: { symbol: string; metres: number; decimals: number };
  };
  measurements: Measurement[];
  measuring: {
    kind: number;
    unit: number;
    snapping: boolean;
    prompt: string;
    clicks: Vec3[];
    /** `on` is a surface, a cap, an edge or a corner. */
    hovered: { point: Vec3; on: number } | null;
    preview: Measurement | null;
  };
  markup: {
    camera: Camera | null;
    figures: Figure[];
    pen: number | null;
    selected: number | null;
    words: string;
    canUndo: boolean;
    prompt: string;
  };
  viewName: string;
  views: View[];
  /** The visitor's own views, each as a views file, by GUID. */
  own: Record<string, string>;
  sets: string[];
  clashes: (Rows<ClashRow> & {
    summary: string;
    when: string;
    outdated: boolean;
    untested: string[];
    current: (ClashRow & { row: number; details: string }) | null;
  }) | null;
}

export interface Link { view: string | null; review: string | null; rows: string | null }

export type ReviewEvent =
  | Relayed
  | { type: 'progress'; share: number }
  | { type: 'opened' | 'done' | 'wantsWords' }
  | { type: 'state'; changed: Partial<ReviewState> }
  | { type: 'notice' | 'failure' | 'crash'; text: string }
  | { type: 'goTo'; camera: Camera }
  | ({ type: 'link' } & Link)
  | { type: 'file'; name: string; file: Blob };

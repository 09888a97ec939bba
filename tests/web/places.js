// Where things are in a tab of the size `DESKTOP`. The panels are only pixels to a browser.

/** The 3D view of a scene with no tracks. */
export const VIEW = { x: 304, y: 22, width: 696, height: 541 };
export const MIDDLE = [VIEW.x + VIEW.width / 2, VIEW.y + VIEW.height / 2];
export const MENU = { file: [20, 11], copyLink: [43, 102], record: [882, 11] };
export const RECORDING = { webm: [174, 266], gif: [225, 266], width: [124, 293], height: [181, 293], name: [300, 398] };
export const FIND_A_CAGE = [125, 495];
export const FOR_A_PRINTER = [297, 281];
export const PRINT_NAME = [300, 427];
export const CANCEL = [965, 629];

// What the peers' pages share. Each is opened as PAGE?fov=DEGREES&model=FILE&model=FILE.
const asked = new URLSearchParams(location.search);

export const models = asked.getAll("model");
export const fov = Number(asked.get("fov"));
export const canvas = document.querySelector("canvas");
export const NEAR_METRES = 0.1;
export const FAR_METRES = 2000;

// Makes the page answer as gangway's does. `draw` is given an eye and a target with Y up, as the models are.
export function offer(draw) {
  const gl = canvas.getContext("webgl2");
  const yUp = ([x, y, z]) => [x, z, -y];
  window.gangway = {
    show({ eye, target }) {
      draw(yUp(eye), yUp(target));
      // This waits until the picture is finished.
      gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
      if (gl.isContextLost()) throw new Error("the GL context was lost");
    },
  };
  document.body.dataset.state = "refined";
}

// The play button and the slider of time.
import { element } from "./canvas.js";

export class Player {
  // redraw asks for a call of advance at the next frame.
  constructor(redraw) {
    this.share = 0;
    this.playedAt = null;
    this.redraw = redraw;
    element("play").addEventListener("click", () => this.setPlaying(this.playedAt === null));
    element("time").addEventListener("input", (event) => this.seek(Number(event.target.value)));
  }

  setPlaying(playing) {
    this.playedAt = playing ? performance.now() : null;
    element("play").textContent = playing ? "Pause" : "Play";
    this.redraw();
  }

  seek(share) {
    this.share = share;
    element("time").value = share;
    this.setPlaying(false);
  }

  // The share of the time that has passed, of which the whole plays in that many seconds.
  advance(seconds) {
    if (this.playedAt !== null) {
      const now = performance.now();
      this.share = (this.share + Math.min((now - this.playedAt) / 1000, 0.25) / seconds) % 1;
      this.playedAt = now;
      element("time").value = this.share;
      this.redraw();
    }
    return this.share;
  }
}

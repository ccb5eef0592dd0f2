// Ties together the panels of the page on a scene.
import { element } from "./canvas.js";
import { middleOf } from "./lab.js";
import { BodyTable, showSceneFacts } from "./scene_facts.js";
import { historyOf, tracksOf } from "./scene_tracks.js";
import { SceneView } from "./scene_view.js";
import { add, norm } from "./vector.js";
import { PlayedViews } from "./views.js";

// Half the width of the close-up at the middle of its slider: in radii of the body that it follows,
// or in the reach of all. The slider's ends are ZOOM_RANGE apart.
const BODY_VIEW = 6;
const WHOLE_VIEW = 1.25;
const ZOOM_RANGE = 100;

// Of more bodies than this, a few stragglers are let go, and do not pull the view after them.
const LEAST_CLOUD = 50;
const SHARE_IN_VIEW = 0.9;

const quantile = (values, share) => (
  Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))]);

function ballAround(centers, tracks) {
  const cloud = centers.length > LEAST_CLOUD;
  const median = (k) => quantile(centers.map((point) => point[k]), 0.5);
  const center = cloud ? [0, 1, 2].map(median) : middleOf(centers);
  const reaches = centers.map((point, body) => norm(add(point, center, -1)) + tracks[body].radius);
  return { center, reach: quantile(reaches, cloud ? SHARE_IN_VIEW : 1) };
}

class ScenePage extends PlayedViews {
  constructor(data, tracks, { means, spreads }) {
    super(data, data.scene, tracks, SceneView);
    const { times } = data.frames, before = times.slice(0, -1);
    const speeds = before.map((time, i) => (
      norm(add(means[i + 1], means[i], -1)) / (times[i + 1] - time)));
    this.tracks = tracks;
    this.plots = [
      this.plotOf("speed", before.map((time, i) => (time + times[i + 1]) / 2), speeds, false),
      this.plotOf("spread", times, spreads, true),
    ];
    this.table = new BodyTable(data, tracks, (body) => {
      element("followed").value = body === this.followed ? "" : body;
      this.follow();
    });
    element("followed").max = tracks.length - 1;
    element("followed").addEventListener("input", () => this.follow());
    element("trails").addEventListener("change", () => this.redraw());
    this.follow();
  }

  // Follows the body whose number is in the box, or else all.
  follow() {
    const body = element("followed").valueAsNumber;
    this.followed = this.tracks[body] ? body : null;
    this.overview.followed = this.followed;
    this.closeup.followed = this.followed;
    element("axis-key").hidden = this.followed === null;
    this.table.showFollowed(this.followed);
    this.redraw();
  }

  focusAt(time, zoom) {
    const factor = ZOOM_RANGE ** (zoom - 0.5), track = this.tracks[this.followed];
    if (track) {
      const half = factor * BODY_VIEW * track.radius;
      return { center: track.poseAt(time).center, half, subject: `body ${this.followed}` };
    }
    const centers = this.tracks.map((each) => each.poseAt(time).center);
    const { center, reach } = ballAround(centers, this.tracks);
    return { center, half: factor * WHOLE_VIEW * reach, subject: "the bodies" };
  }
}

function showScene(data) {
  const tracks = tracksOf(data), history = historyOf(tracks);
  showSceneFacts(data, history);
  new ScenePage(data, tracks, history).draw();
}

showScene(JSON.parse(element("data").textContent));

// Ties together the panels of the page on a path, which all show the same instant.
import { element } from "./canvas.js";
import { LabView } from "./lab.js";
import { showPathFacts } from "./placement.js";
import { Track, shapeOf } from "./track.js";
import { PlayedViews } from "./views.js";

// Half the width of the close-up at the ends of its slider, in radii of the body.
const NEAREST_VIEW = 1.5;
const FARTHEST_VIEW = 60;

class PathPage extends PlayedViews {
  constructor(data) {
    const { path, picture, tensor } = data, track = new Track(shapeOf(picture), path);
    super(data, tensor, [track], LabView);
    this.followed = track;
    this.plots = [
      this.plotOf("gap", path.times, path.gaps, true),
      this.plotOf("speed", path.speedTimes, path.speeds, false),
    ];
    element("axis-key").hidden = !track.surface.known;
  }

  focusAt(time, zoom) {
    const radii = NEAREST_VIEW * (FARTHEST_VIEW / NEAREST_VIEW) ** zoom;
    const { center } = this.followed.poseAt(time);
    return { center, half: radii * this.followed.radius, subject: "the body" };
  }
}

const report = JSON.parse(element("data").textContent);
showPathFacts(report);
new PathPage(report).draw();

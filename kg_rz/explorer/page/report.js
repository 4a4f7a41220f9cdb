// Starts the page of an offline report, which has only the map.

import { byId, fill } from "./common/elements.js";
import { guarded } from "./common/notice.js";
import { Offline } from "./common/offline.js";
import { Explorer } from "./map/explorer.js";

const explorer = new Explorer(new Offline());
document.title = `${explorer.backend.graph} · kg-rz`;
fill(byId("name"), explorer.backend.graph);
byId("map").hidden = false;
guarded(() => explorer.open(new URLSearchParams()));

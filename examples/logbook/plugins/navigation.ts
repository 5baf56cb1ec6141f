import { definePlugin, PluginError } from "aro-vm";

type Position = { latitude: number; longitude: number };

const PORTS: Record<string, Position> = {
  Bergen: { latitude: 60.39, longitude: 5.32 },
  Lerwick: { latitude: 60.15, longitude: -1.15 },
  Torshavn: { latitude: 62.01, longitude: -6.77 },
};

const EARTH_RADIUS_IN_NAUTICAL_MILES = 3440;

const radians = (degrees: number) => (degrees * Math.PI) / 180;

export default definePlugin({
  name: "navigation",
  services: {
    ports: {
      locate({ name }: { name: string }) {
        if (!Object.hasOwn(PORTS, name)) throw new PluginError(`no chart shows ${name}`, "NotFound");
        return PORTS[name];
      },
    },
  },
  actions: {
    /** The great-circle distance, in whole nautical miles. */
    Measure(from: Position, { to }: { to: Position }) {
      const [north, otherNorth] = [radians(from.latitude), radians(to.latitude)];
      const cosine =
        Math.sin(north) * Math.sin(otherNorth) +
        Math.cos(north) * Math.cos(otherNorth) * Math.cos(radians(to.longitude - from.longitude));
      return Math.round(EARTH_RADIUS_IN_NAUTICAL_MILES * Math.acos(Math.min(1, cosine)));
    },
  },
  qualifiers: {
    kilometres: (miles: number) => Math.round(miles * 1.852),
  },
});

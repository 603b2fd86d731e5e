/** Holds a Web Lock until the page closes. Browsers do not put a tab to sleep that holds one. They offer locks only over HTTPS or on loopback. */
export function keepTabAwake() {
  navigator.locks?.request("opmon-awake", { mode: "shared" }, () => new Promise(() => {}));
}

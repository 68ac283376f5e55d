// The line to the draft. Commands go one at a time, each naming the version that the page shows.

import { post } from "../drawing/request.js";

export class Session {
  waiting = 0;
  changing = false;
  #last = Promise.resolve();
  #era = 0; // a new one begins when someone else's change arrives

  constructor(element) {
    this.element = element;
    this.version = Number(element.dataset.version);
  }

  // `make` gives the command when its turn comes, and `receive` takes the answer before the next one goes.
  send(make, receive) {
    const era = this.#era, { commands, token } = this.element.dataset;
    this.#count(1);
    this.#last = this.#last.then(async () => {
      const command = make();
      if (!command) return;
      // What was typed before that change arrived was meant for a draft that no longer is.
      const version = era === this.#era || command.action === "look" ? this.version : 0;
      this.changing = command.action !== "look";
      const answer = await post(commands, token, { ...command, version }).catch((error) => ({ error: error.message }));
      this.changing = false;
      this.version = answer.version ?? this.version;
      if (answer.overtaken && version) this.#era += 1;
      receive(answer, command);
    }).catch(reportError).finally(() => this.#count(-1));
    return this.#last;
  }

  async idle() {
    while (this.waiting) await this.#last;
  }

  #count(change) {
    this.waiting += change;
    this.element.toggleAttribute("data-busy", this.waiting > 0);
  }
}

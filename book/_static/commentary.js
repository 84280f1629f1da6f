// Keeps a live figure in view while its commentary scrolls, and makes the commentary's links set it.
//
// On a wide screen the figure stands beside the text, which book.css arranges. Otherwise it is
// *pinned* to the top of the screen as it scrolls away: smaller, but with all of its parts. If it
// would then leave too little room for the text, it is not pinned. A link brings it into the text
// instead, as an *inset* just below that link.

(() => {
  const { document } = globalThis;
  const ROOM_AROUND_FIGURE = 70; // Beside the text, this is for the bar at the top.
  const SMALLEST_SPACIOUS_SCALE = 0.6; // Panels that must be shorter than this are also packed.
  const PINNED_SHARE = 0.55; // A pinned figure tries to take only this share of the screen,
  const LARGEST_PINNED_SHARE = 0.66; // and is not pinned if it needs more than this.
  const LINK_MARGIN = 32; // This leaves a line of text above a link, or the tab with the ×.
  const SCREEN_EDGE = 10; // A link stays at least this far inside the screen.

  const scrollBy = (top) => globalThis.scrollBy({ top, behavior: "instant" });
  const boxOf = (element) => element.getBoundingClientRect();
  // The theme's bar stays at the top of the screen.
  const headerHeight = () => document.querySelector(".bd-header-article").offsetHeight;

  class CommentedFigure {
    constructor(block) {
      this.block = block;
      this.figure = block.querySelector(".live-figure");
      this.place = this.figure.parentElement; // It keeps its height while the figure is pinned.
      this.mode = "home"; // or "pinned", or "inset"
      this.mayPin = true;
      this.pinnedHeight = 0;

      this.figure.append(this.makeUnpinButton());
      block.querySelector("figure details")?.addEventListener("toggle", () => this.resize());
      for (const link of block.querySelectorAll("a.sets-figure")) {
        link.addEventListener("click", (event) => this.follow(link, event));
      }
    }

    get isBesideText() {
      return globalThis.getComputedStyle(this.block).display === "grid";
    }

    makeUnpinButton() {
      const button = document.createElement("button");
      Object.assign(button, { className: "unpin", textContent: "×" });
      button.ariaLabel = "Stop keeping the figure in view";
      button.onclick = () => {
        this.mayPin = false;
        this.keepingStill(this.insetLink ?? this.block, () => this.goHome());
      };
      return button;
    }

    /** Runs `action`, and then scrolls `element` back to where it was on the screen. */
    keepingStill(element, action) {
      const { top } = boxOf(element);
      action();
      scrollBy(boxOf(element).top - top);
    }

    follow(link, event) {
      event.preventDefault();
      const { top } = boxOf(link);
      this.figure.live.show(JSON.parse(link.dataset.state));
      // The figure redraws in a microtask, and its new state may need more room.
      queueMicrotask(() => {
        this.goHome();
        scrollBy(boxOf(link).top - top);
        this.showWith(link);
      });
    }

    /** Puts the figure where the reader can see it together with `link`. */
    showWith(link) {
      this.mayPin = true;
      if (this.isBesideText) {
        this.scrollToFigure(link);
        return;
      }
      if (boxOf(this.figure).top >= headerHeight()) return;
      if (!this.pin()) {
        this.inset(link);
        return;
      }
      const covered = boxOf(this.figure).bottom + LINK_MARGIN - boxOf(link).top;
      const beyondScreen = boxOf(link).bottom - globalThis.innerHeight;
      if (covered > 0) scrollBy(-covered);
      else if (beyondScreen > 0) scrollBy(beyondScreen);
    }

    /** Scrolls as much of the figure into view as it can, without losing sight of `link`. */
    scrollToFigure(link) {
      const hiddenAbove = headerHeight() - boxOf(this.figure).top;
      const hiddenBelow = boxOf(this.figure).bottom - globalThis.innerHeight;
      const roomAbove = boxOf(link).top - headerHeight() - SCREEN_EDGE;
      const roomBelow = globalThis.innerHeight - boxOf(link).bottom - SCREEN_EDGE;
      if (hiddenAbove > 0) scrollBy(-Math.min(hiddenAbove, roomBelow));
      else if (hiddenBelow > 0) scrollBy(Math.min(hiddenBelow, roomAbove, -hiddenAbove));
    }

    /** Whether the figure is scrolling away, while its commentary is still on the screen. */
    get needsPinning() {
      if (this.isBesideText || !this.mayPin) return false;
      const { top, bottom } = boxOf(this.place);
      const foot = headerHeight() + (this.pinnedHeight || PINNED_SHARE * globalThis.innerHeight);
      // It is pinned late enough to cover nothing but its own place.
      const hasLeft = top < headerHeight() && (this.mode === "pinned" || bottom < foot);
      return hasLeft && boxOf(this.block).bottom > foot;
    }

    leaveHome(mode) {
      const { left, width } = boxOf(this.figure);
      this.place.style.height = `${boxOf(this.place).height}px`;
      this.block.style.cssText =
        `--top: ${headerHeight()}px; --left: ${left}px; --width: ${width}px`;
      this.block.classList.add(mode);
      this.mode = mode;
    }

    /** Pins the figure if it fits, and returns whether it did. */
    pin() {
      this.leaveHome("pinned");
      this.figure.live.fit(PINNED_SHARE * globalThis.innerHeight, true);
      this.pinnedHeight = this.figure.offsetHeight;
      this.mayPin = this.pinnedHeight <= LARGEST_PINNED_SHARE * globalThis.innerHeight;
      if (!this.mayPin) this.goHome();
      return this.mayPin;
    }

    inset(link) {
      this.leaveHome("inset");
      this.insetLink = link;
      (link.closest("strong, em") ?? link).after(this.figure);
      scrollBy(boxOf(link).top - headerHeight() - LINK_MARGIN);
      this.figure.live.fit(globalThis.innerHeight - boxOf(this.figure).top, true);
      this.scrollToFigure(link);
    }

    goHome() {
      if (this.mode === "inset") this.place.append(this.figure);
      this.block.classList.remove(this.mode);
      this.mode = "home";
      this.insetLink = null;
      const room = this.isBesideText ? globalThis.innerHeight - ROOM_AROUND_FIGURE : Infinity;
      if (this.figure.live?.fit(room) < SMALLEST_SPACIOUS_SCALE) this.figure.live.fit(room, true);
      this.place.style.height = "";
    }

    scroll() {
      if (this.mode === "inset") {
        // The reader has scrolled back, and would otherwise find the figure's place empty.
        if (boxOf(this.place).bottom > headerHeight() + LINK_MARGIN) this.goHome();
      } else if (this.needsPinning !== (this.mode === "pinned")) {
        if (this.mode === "pinned") this.goHome();
        else this.pin();
      }
    }

    resize() {
      // A phone resizes the page whenever its address bar slides away, which must not end an inset.
      if (this.mode === "inset" && !this.isBesideText) return;
      this.goHome();
      this.scroll();
    }
  }

  const figures = [...document.querySelectorAll(".commented")].map((block) => {
    return new CommentedFigure(block);
  });

  /** A figure beside the text takes the place of the page's contents, which then step aside. */
  function hideCoveredContents() {
    const contents = document.querySelector(".bd-sidebar-secondary .sidebar-secondary-items");
    if (!contents) return;
    const isCovered = figures.some(({ block, isBesideText }) => {
      const { top, bottom } = boxOf(block);
      return isBesideText && bottom > 0 && top < boxOf(contents).bottom;
    });
    contents.classList.toggle("covered", isCovered);
  }

  function forEachFigure(method) {
    for (const figure of figures) figure[method]();
    hideCoveredContents();
  }

  forEachFigure("resize");
  globalThis.addEventListener("scroll", () => forEachFigure("scroll"), { passive: true });
  globalThis.addEventListener("resize", () => forEachFigure("resize"));
  globalThis.addEventListener("afterprint", () => forEachFigure("resize"));
  globalThis.addEventListener("beforeprint", () => {
    for (const commented of figures) {
      commented.goHome();
      commented.figure.live.fit(Infinity);
    }
  });
})();

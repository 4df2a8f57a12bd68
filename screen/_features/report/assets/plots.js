function showView() {
  const [, cards] = DATA.views[byId("view").selectedIndex];
  byId("cards").querySelectorAll(".figure").forEach((box) => Plotly.purge(box));
  byId("cards").replaceChildren();
  const boxes = cards.map((card) => {
    const [section, box] = [element("section", "", card.kind), element("div", "", "figure")];
    section.append(element("h2", card.heading), box, element("p", card.caption));
    byId("cards").append(section);
    return box;
  });
  // Only now that every card is in place does each know its width.
  whileDrawing(cards.map(({ figure }, place) => draw(boxes[place], figure.data, figure.layout)));
}

byId("view").append(...DATA.views.map(([name]) => element("option", name)));
byId("view").hidden = DATA.views.length === 1;
byId("view").onchange = showView;
byId("notices-card").hidden = !byId("notices").children.length;
showView();

// Moves an order to another day of the calendar. The server checks the move, and draws the page anew.

const STEPS = { ArrowLeft: -1, ArrowRight: 1 };
let dragged = null;

function move(order, day) {
  const form = document.getElementById("move");
  form.elements.orders.value = order.dataset.order;
  form.elements.day.value = day;
  form.action = location.pathname + location.search;
  form.submit();
}

document.addEventListener("keydown", (event) => {
  const order = event.target.closest("[data-order]");
  if (!order || !event.shiftKey || !STEPS[event.key]) return;
  event.preventDefault();
  const day = new Date(order.closest("td").dataset.day);
  day.setUTCDate(day.getUTCDate() + STEPS[event.key]);
  move(order, day.toISOString().slice(0, 10));
});

const cellUnder = ({ target }) => {
  const cell = target.closest?.("td[data-day]");
  return dragged && cell?.parentElement.contains(dragged) && !cell.contains(dragged) ? cell : null;
};
document.addEventListener("dragstart", ({ target }) => (dragged = target.closest?.("[data-order]")));
document.addEventListener("dragover", (event) => cellUnder(event) && event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!cellUnder(event)) return;
  event.preventDefault();
  move(dragged, cellUnder(event).dataset.day);
});

// The order that was moved keeps the focus. Otherwise a narrow screen opens on today.
const moved = location.hash && document.getElementById(location.hash.slice(1));
const today = document.querySelector(".plan .today");
if (moved) moved.focus();
else if (today) today.closest(".scrolled").scrollLeft = today.offsetLeft - today.parentElement.firstElementChild.offsetWidth;

// The API reference: renders /openapi.json.

import { send } from "./api.js";
import { byId, fill, html, table } from "./dom.js";
import { refusalView } from "./reply.js";
import { runnerView } from "./runner.js";
import { choicesOf, fieldsView, nameOf, prose, typeView } from "./schemas.js";

const NOTES = [
  'An `id` is a string or an integer, and `1` and `"1"` are the same id.',
  "If the server has API keys, each `/v1` request needs the header `Authorization: Bearer KEY`.",
];

function routesOf(spec) {
  return Object.entries(spec.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, operation })),
  );
}

function section(id, heading, ...content) {
  const title = html("h2", { id: `${id}-title` }, heading);
  return html("section", { id, class: "card", "aria-labelledby": title.id }, title, content);
}

function routeName({ path, method }) {
  const badge = html("span", { class: `method ${method}` }, method.toUpperCase());
  return [badge, " ", html("span", { class: "path" }, path)];
}

function overviewSection({ info }) {
  const heading = ["API reference ", html("span", { class: "note" }, `version ${info.version}`)];
  return section(
    "overview",
    heading,
    [info.description, ...NOTES].map((text) => html("p", {}, prose(text))),
  );
}

function routeSection(spec, route) {
  const { path, operation } = route;
  const responses = Object.entries(operation.responses);
  const shared = responses.filter(([, response]) => response.$ref).map(([status]) => status);
  return section(
    operation.operationId,
    routeName(route),
    html("p", { class: "lead" }, operation.summary),
    operation.description && html("p", {}, prose(operation.description)),
    operation.parameters && [html("h3", {}, "Query"), parametersView(spec, path, operation.parameters)],
    operation.requestBody && [html("h3", {}, "Request"), bodyView(spec, operation.requestBody)],
    html("h3", {}, "Response"),
    responses.filter(([, response]) => !response.$ref).map((entry) => responseView(spec, ...entry)),
    shared.length > 0 &&
      html("p", { class: "note" }, html("a", { href: "#errors" }, "Errors"), `: ${shared.join(", ")}`),
    html("h3", {}, "Try it"),
    runnerView(path, operation),
  );
}

function parametersView(spec, path, parameters) {
  const row = (parameter) => {
    const { name, schema, description } = parameter.$ref
      ? spec.components.parameters[nameOf(parameter.$ref)]
      : parameter;
    return [html("code", {}, name), typeView(schema ?? {}), prose(description)];
  };
  return html("div", { class: "fields" }, table(`Query of ${path}`, ["Name", "Type", "Meaning"], parameters.map(row)));
}

function responseView(spec, status, response) {
  const header = ([name, { description }]) => html("p", { class: "note" }, html("code", {}, name), " ", description);
  return [
    html("p", {}, html("strong", {}, status), " ", prose(response.description)),
    bodyView(spec, response),
    Object.entries(response.headers ?? {}).map(header),
  ];
}

/** Each form that a body can take, with its fields folded away. */
function bodyView(spec, { content = {} }) {
  return Object.entries(content).map(([mediaType, { schema = {} }]) =>
    choicesOf(schema).map((choice) => {
      const format = html("span", { class: "note" }, ` ${mediaType}`);
      if (!choice.$ref && !choice.properties)
        return html("p", {}, typeView(choice), format, " ", prose(choice.description));
      const name = choice.$ref ? nameOf(choice.$ref) : "Form";
      const fields = fieldsView(name, choice.$ref ? spec.components.schemas[name] : choice);
      return html("details", {}, html("summary", {}, name, format), fields);
    }),
  );
}

function errorsSection(spec) {
  const responses = Object.entries(spec.components.responses);
  const rows = responses.map(([name, { description }]) => [name.replace(/\D/g, ""), prose(description)]);
  const [[, anyRefusal]] = responses;
  const body = [html("h3", {}, "Body"), bodyView(spec, anyRefusal)];
  return section("errors", "Errors", table("Errors", ["Status", "When"], rows), body);
}

function schemasSection({ components }) {
  const entry = ([name, schema]) => [html("h3", { id: `schema-${name}` }, name), fieldsView(name, schema)];
  return section("schemas", "Schemas", Object.entries(components.schemas).map(entry));
}

function contentsView(routes) {
  const item = (id, name) => html("li", {}, html("a", { href: `#${id}` }, name));
  const routeItems = routes.map((route) => item(route.operation.operationId, routeName(route)));
  return html("ul", {}, item("overview", "Overview"), routeItems, item("errors", "Errors"), item("schemas", "Schemas"));
}

function render(spec) {
  const routes = routesOf(spec);
  const routeSections = routes.map((route) => routeSection(spec, route));
  fill(byId("contents"), contentsView(routes));
  fill(byId("manual"), overviewSection(spec), routeSections, errorsSection(spec), schemasSection(spec));
  // The browser looked for the address's anchor before it existed.
  if (location.hash) byId(location.hash.slice(1))?.scrollIntoView();
}

const reply = await send("/openapi.json");
if (reply.ok) render(JSON.parse(reply.text));
else fill(byId("manual"), refusalView(reply));

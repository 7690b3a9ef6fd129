// Run a fit and a long job through the generated TypeScript types, and print what came of them.
import createClient from "openapi-fetch";
import type { components, paths } from "./generated.js";

declare const process: { argv: string[] };

const client = createClient<paths>({ baseUrl: process.argv[2] });
const fit = await client.POST("/v1/analyses/fit", { body: JSON.parse(process.argv[3]) });
const fitted = fit.data?.result;
if (!fitted?.model_id || fitted.distribution.family !== "normal") throw new Error(fit.error?.detail);

const accepted = await client.POST("/v1/analyses/simulation", {
  params: { header: { Prefer: "respond-async" } },
  body: {
    strength: { family: "stored", model_id: fitted.model_id },
    stress: { family: "normal", mean: 450, sd: 20 },
    samples: 20_000_000,
  },
});
let job: components["schemas"]["Analysis"] | undefined = accepted.data;
while (job?.status === "queued" || job?.status === "running") {
  const analysis_id: string = job.id;
  const params = { path: { analysis_id }, header: { Prefer: "wait=10" } };
  job = (await client.GET("/v1/analyses/{analysis_id}", { params })).data;
}
if (job?.kind !== "simulation") throw new Error("The job was lost.");

console.log(
  JSON.stringify({
    mean: fitted.distribution.mean,
    accepted: accepted.response.status,
    failure_probability: job.result?.failure_probability,
  }),
);

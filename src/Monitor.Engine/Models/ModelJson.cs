using System.Diagnostics;
using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.Models;

/// <summary>The file format of an activity model.</summary>
internal static class ModelJson
{
    private const int Format = 1;

    // A choice costs four levels of JSON. The slack lets a model that is a little too deep get the validator's plainer message.
    private const int MaxDepth = ActivityModel.MaxNesting * 8;
    private static readonly string[] TimeKeys = ["tMin", "tMean", "tAllowed", "tMax"];

    public static ActivityModel Read(string json, string? defaultId = null) =>
        JsonInput.Read(
            json,
            MaxDepth,
            root =>
            {
                root.Object("format", "id", "name", "operations", "flow", "totals", "$schema");
                if (root["format"].WholeNumber(Format) != Format)
                {
                    root["format"].Refuse($"format {Format}, the one that this version reads");
                }

                var id = root["id"].Text(defaultId);
                return new ActivityModel(
                    id,
                    root["name"].Text(id),
                    root["operations"].List(ReadOperation),
                    root["flow"].List(ReadStep),
                    root["totals"].IsMissing ? null : ReadTimes(root["totals"].Object(TimeKeys))
                );
            },
            ModelValidator.Check
        );

    public static string Write(ActivityModel model, bool indented = false)
    {
        var root = new JsonObject
        {
            ["format"] = Format,
            ["id"] = model.Id,
            ["name"] = model.Name,
            ["operations"] = new JsonArray([.. model.Operations.Select(WriteOperation)]),
            ["flow"] = WriteSteps(model.Flow),
        };
        if (model.Totals is { } totals)
        {
            root["totals"] = AddTimes([], totals);
        }

        return root.ToJsonString(
            new()
            {
                MaxDepth = MaxDepth,
                WriteIndented = indented,
                Encoder = indented ? JavaScriptEncoder.UnsafeRelaxedJsonEscaping : null,
            }
        );
    }

    private static Operation ReadOperation(JsonInput input)
    {
        var operation = input.Object(["id", "name", .. TimeKeys, "options"]);
        var id = operation["id"].Text();
        return new Operation(id, operation["name"].Text(id), ReadTimes(operation), operation["options"].WholeNumber());
    }

    private static Times ReadTimes(JsonInput times) =>
        new(times["tMin"].Number(), times["tMean"].Number(), times["tAllowed"].Number(), times["tMax"].Number());

    private static FlowStep ReadStep(JsonInput step)
    {
        if (!step.IsObject && !step.IsList)
        {
            return new OperationStep(step.Text());
        }

        string[] kinds = ["choice", "optional", "repeat"];
        if (kinds.Where(kind => !step[kind].IsMissing).ToList() is not [var only])
        {
            step.Refuse("an operation's id, or an object with one of choice, optional and repeat");
            return new OperationStep("");
        }

        var body = step.Object(only)[only];
        return only switch
        {
            "choice" => new ChoiceStep(body.List(ReadBranch)),
            "optional" => new OptionalStep(ReadBranch(body)),
            _ => new RepeatStep(ReadBranch(body)),
        };
    }

    private static Branch ReadBranch(JsonInput input)
    {
        var branch = input.Object("p", "steps");
        return new Branch(branch["p"].Number(), branch["steps"].List(ReadStep));
    }

    private static JsonObject WriteOperation(Operation operation)
    {
        var json = AddTimes(new JsonObject { ["id"] = operation.Id, ["name"] = operation.Name }, operation.Times);
        json["options"] = operation.Options;
        return json;
    }

    private static JsonObject AddTimes(JsonObject json, Times times)
    {
        (json["tMin"], json["tAllowed"], json["tMean"], json["tMax"]) = (
            times.Min,
            times.Allowed,
            times.Mean,
            times.Max
        );
        return json;
    }

    private static JsonArray WriteSteps(IEnumerable<FlowStep> steps) =>
        new([
            .. steps.Select<FlowStep, JsonNode>(step =>
                step switch
                {
                    OperationStep operation => JsonValue.Create(operation.OperationId),
                    ChoiceStep choice => new JsonObject
                    {
                        ["choice"] = new JsonArray([.. choice.Branches.Select(WriteBranch)]),
                    },
                    OptionalStep optional => new JsonObject { ["optional"] = WriteBranch(optional.Branch) },
                    RepeatStep repeat => new JsonObject { ["repeat"] = WriteBranch(repeat.Branch) },
                    _ => throw new UnreachableException(),
                }
            ),
        ]);

    private static JsonObject WriteBranch(Branch branch) =>
        new() { ["p"] = branch.P, ["steps"] = WriteSteps(branch.Steps) };
}

namespace OperatorMonitor.Engine.Tests.Models;

public class ModelValidationTests
{
    private const string Operation = """{"id":"a","tMin":1,"tMean":2,"tAllowed":4,"tMax":5,"options":2}""";

    [Fact]
    public void Every_fault_is_listed_once_with_its_place()
    {
        var problems = Problems(
            """
            {"id":"m","colour":"red","operations":[
              {"id":"a","tMin":3,"tMean":2,"tAllowed":1,"tMax":5,"options":1},
              {"id":"a","tMin":"1","tMean":2,"tAllowed":4,"options":2.5},
              7],
             "flow":["a","b",{"choice":[{"p":0.5,"steps":["a"]},{"p":0.4,"steps":["c"]}]},{"repeat":{"p":1,"steps":["a"]}},{"optional":{"p":2,"steps":[]}},{"loop":1}]}
            """
        );
        string[] expected =
        [
            "colour",
            "operations[0].options",
            "operations[0].tMean",
            "operations[0].tAllowed",
            "operations[1].id",
            "operations[1].tMin",
            "operations[1].tMax",
            "operations[1].options",
            "operations[2]",
            "flow[1]",
            "flow[2].choice",
            "flow[2].choice[1].steps[0]",
            "flow[3].repeat.p",
            "flow[4].optional.p",
            "flow[5]",
        ];
        Assert.Equal(expected.Order(), problems.Select(problem => problem.Path).Order());
    }

    [Theory]
    [InlineData("", "line 1")]
    [InlineData("[]", "JSON object")]
    [InlineData("{\n\"id\": }", "line 2")]
    [InlineData("""{"id":"\ud800"}""", "surrogate")]
    [InlineData($$"""{"format":2,"id":"m","operations":[{{Operation}}],"flow":["a"]}""", "format 1")]
    [InlineData($$"""{"id":"m","id":"n","operations":[{{Operation}}],"flow":["a"]}""", "twice")]
    [InlineData(
        """{"id":"m","operations":[{"id":"a","tMin":2,"tMean":2,"tAllowed":4,"tMax":5,"options":2}],"flow":["a"]}""",
        "tMean above tMin"
    )]
    public void A_bad_file_is_refused_with_its_cause(string json, string cause) =>
        Assert.Contains(cause, Assert.Single(Problems(json)).Message);

    [Fact]
    public void A_file_as_people_save_it_reads_like_a_clean_one()
    {
        var clean = ActivityModel.FromJson(
            """{"id":"m","operations":[{"id":"1","tMin":1,"tMean":2,"tAllowed":4,"tMax":5,"options":2}],"flow":["1"]}"""
        );
        var saved = ActivityModel.FromJson(
            "\uFEFF// ours\r\n"
                + """{"ID":"m","Operations":[{"id":1,"TMIN":1,"tmean":2.0,"tAllowed":4,"tMax":5,"options":2.0,},],"flow":[1],"totals":null}"""
        );
        Assert.Equal(clean.ToJson(), saved.ToJson());
    }

    [Theory]
    [InlineData(32, null)]
    [InlineData(33, "limit of 32")]
    [InlineData(5000, "depth")]
    public void Nesting_has_a_limit(int depth, string? cause)
    {
        var json =
            $$"""{"id":"m","operations":[{{Operation}}],"flow":[{{string.Concat(Enumerable.Repeat("""{"choice":[{"p":1,"steps":[""", depth))}}"a"{{string.Concat(Enumerable.Repeat("]}]}", depth))}}]}""";
        if (cause is null)
        {
            Assert.Equal(
                2,
                new PerformanceModel(ActivityModel.FromJson(ActivityModel.FromJson(json).ToJson())).Totals.Mean
            );
        }
        else
        {
            Assert.Contains(cause, Assert.Single(Problems(json)).Message);
        }
    }

    [Fact]
    public void The_number_of_operations_has_a_limit()
    {
        static ActivityModel Of(int count) =>
            new(
                "m",
                "M",
                [.. Enumerable.Range(0, count).Select(id => new Operation($"{id}", "x", new Times(1, 2, 4, 5), 2))],
                [new OperationStep("0")]
            );
        Assert.Empty(Of(5000).Validate());
        Assert.Contains("5000", Assert.Single(Of(5001).Validate()).Message);
    }

    [Fact]
    public void Damaged_files_give_messages_and_never_a_crash()
    {
        var random = new Random(1);
        var original = BuiltInModels.RadioMonitoring.ToJson();
        var outcomes = Enumerable
            .Range(0, 1500)
            .Select(_ =>
            {
                var at = random.Next(original.Length - 9);
                var damaged = original
                    .Remove(at, random.Next(8))
                    .Insert(at, random.GetItems(["", "-", "1e999", "null", "[", "{}", "\"", "0", "\\u0000"], 1)[0]);
                return Record
                    .Exception(() => new PerformanceModel(ActivityModel.FromJson(damaged)).Evaluate(0.5))
                    ?.GetType();
            });
        Assert.Equal([null, typeof(InvalidInputException)], outcomes.Distinct().OrderBy(type => type is not null));
    }

    private static IReadOnlyList<Problem> Problems(string json) =>
        Assert.Throws<InvalidInputException>(() => ActivityModel.FromJson(json)).Problems;
}

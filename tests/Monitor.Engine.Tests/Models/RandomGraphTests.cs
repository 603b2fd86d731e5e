namespace OperatorMonitor.Engine.Tests.Models;

public class RandomGraphTests
{
    private static IEnumerable<ActivityModel> Graphs => Enumerable.Range(0, 200).Select(Graph);

    [Fact]
    public void Probabilities_stay_in_range_and_pd_never_rises() => Assert.All(Graphs, graph =>
        {
            var model = new PerformanceModel(graph);
            var curve = Enumerable.Range(0, 51).Select(step => model.Evaluate(step / 50.0)).ToList();
            Assert.Equal(1, curve[0].Pd);
            Assert.All(curve, point => Assert.True(point is { Pt: >= 0 and <= 1, Pd: >= 0 and <= 1 }));
            Assert.All(curve.Zip(curve.Skip(1)), pair => Assert.True(pair.Second.Pd <= pair.First.Pd + 1e-15));
        });

    [Fact]
    public void A_crossing_parts_the_kr_that_meet_a_limit_from_those_that_miss_it() => Assert.All(Graphs, graph =>
        {
            var model = new PerformanceModel(graph);
            var limit = model.Fresh.Pt * 0.9;
            var (atPt, atPd) = (model.KrAtPt(limit) ?? 2, model.KrAtPd(limit) ?? 2);
            foreach (var kr in Enumerable.Range(0, 51).Select(step => step / 50.0))
            {
                Assert.Equal((kr > atPt, kr > atPd), (model.Evaluate(kr).Pt < limit, model.Evaluate(kr).Pd < limit));
            }
        });

    [Fact]
    public void Order_units_and_certain_branches_change_nothing() => Assert.All(Graphs, graph =>
        {
            var expected = new PerformanceModel(graph).Evaluate(0.55);
            ActivityModel[] equivalents =
            [
                graph with
                {
                    Flow = [.. graph.Flow.Reverse()],
                },
                graph with
                {
                    Operations =
                    [
                        .. graph.Operations.Select(operation => operation with { Times = operation.Times.Scaled(60) }),
                    ],
                },
                graph with
                {
                    Flow = [new OptionalStep(new Branch(1, graph.Flow))],
                },
                graph with
                {
                    Flow = [new RepeatStep(new Branch(0, graph.Flow))],
                },
                graph with
                {
                    Flow = [new ChoiceStep([new Branch(0.3, graph.Flow), new Branch(0.7, graph.Flow)])],
                },
                ActivityModel.FromJson(graph.ToJson()),
            ];
            foreach (var actual in equivalents.Select(model => new PerformanceModel(model).Evaluate(0.55)))
            {
                Assert.Equal(expected.Pt, actual.Pt, 1e-10);
                Assert.Equal(expected.Pd, actual.Pd, 1e-10);
            }
        });

    [Fact]
    public void Walking_the_graph_at_random_agrees_with_its_reduction() =>
        Assert.All(Graphs.Take(12).Append(BuiltInModels.RadioMonitoring), graph =>
        {
            const int Walks = 30_000;
            const double Kr = 0.55;
            var (model, random) = (new PerformanceModel(graph), new Random(7));
            var operations = graph.Operations.ToDictionary(operation => operation.Id);
            var walks = Enumerable
                .Range(0, Walks)
                .Select(_ => Walk(graph.Flow, random).Select(id => operations[id]).ToList())
                .ToList();

            double ErrorChance(Operation operation) =>
                Kr * Math.Exp(-operation.Options * (1 - Kr) * Math.Log2(operation.Options) / Kr);
            AssertMean(
                model.Evaluate(Kr).Pd,
                walks.Select(walk =>
                    walk.TrueForAll(operation => random.NextDouble() >= ErrorChance(operation)) ? 1.0 : 0
                )
            );
            foreach (
                var time in (Func<Times, double>[])
                    [times => times.Min, times => times.Mean, times => times.Allowed, times => times.Max]
            )
            {
                AssertMean(time(model.Totals), walks.Select(walk => walk.Sum(operation => time(operation.Times))));
            }

            static void AssertMean(double expected, IEnumerable<double> draws)
            {
                var samples = draws.ToList();
                var mean = samples.Average();
                var standardError = Math.Sqrt(samples.Average(sample => Math.Pow(sample - mean, 2)) / Walks);
                Assert.Equal(expected, mean, (4.5 * standardError) + (5.0 / Walks));
            }
        });

    [Fact]
    public void An_operations_risk_is_what_the_model_gains_without_it() => Assert.All(Graphs.Take(40), graph =>
        {
            var model = new PerformanceModel(graph);
            var risks = model.RisksAt(0.5);
            Assert.Equal(
                graph.Operations.Select(operation => operation.Id).Order(),
                risks.Select(risk => risk.Id).Order()
            );
            Assert.Equal(risks.OrderByDescending(risk => risk.PdGain), risks);
            foreach (var risk in risks)
            {
                // With so many options the formula gives no error at all, and with tMax at tMean no added time.
                var mended = new PerformanceModel(
                    graph with
                    {
                        Operations =
                        [
                            .. graph.Operations.Select(operation =>
                                operation.Id != risk.Id
                                    ? operation
                                    : operation with
                                    {
                                        Options = 1000,
                                        Times = operation.Times with { Max = operation.Times.Mean },
                                    }
                            ),
                        ],
                    }
                );
                Assert.Equal(mended.Evaluate(0.5).Pd - model.Evaluate(0.5).Pd, risk.PdGain, 1e-12);
                Assert.Equal(
                    (model.Totals.Max - mended.Totals.Max) / (model.Totals.Max - model.Totals.Mean),
                    risk.TimeShare,
                    1e-9
                );
            }

            Assert.Equal(
                ("Whole flow", model.Totals),
                ModelInsight.Steps(graph, 0.5).Select(step => (step.Kind, step.Times)).Last()
            );
        });

    private static IEnumerable<string> Walk(IEnumerable<FlowStep> steps, Random random) =>
        steps.SelectMany(step =>
        {
            var roll = random.NextDouble();
            return step switch
            {
                OperationStep operation => [operation.OperationId],
                OptionalStep { Branch: var branch } => roll < branch.P ? Walk(branch.Steps, random) : [],
                RepeatStep { Branch: var branch } => Walk(
                    roll < branch.P ? [.. branch.Steps, step] : branch.Steps,
                    random
                ),
                _ => Walk(((ChoiceStep)step).Branches.First(branch => (roll -= branch.P) < 1e-12).Steps, random),
            };
        });

    private static ActivityModel Graph(int seed)
    {
        var random = new Random(seed);
        List<Operation> operations = [];
        List<FlowStep> flow = [NewOperation(), .. Steps(depth: 3)];
        return new ActivityModel($"graph-{seed}", "Random", operations, flow);

        List<FlowStep> Steps(int depth) =>
            [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Step(depth, random.NextDouble()))];

        FlowStep Step(int depth, double p) =>
            (depth == 0 ? 0 : random.Next(5)) switch
            {
                2 => new OptionalStep(new Branch(p, Steps(depth - 1))),
                3 => new RepeatStep(new Branch(p * 0.6, Steps(depth - 1))),
                4 => new ChoiceStep([
                    new Branch(p, Steps(depth - 1)),
                    new Branch((1 - p) / 2, Steps(depth - 1)),
                    new Branch((1 - p) / 2, []),
                ]),
                _ => NewOperation(),
            };

        OperationStep NewOperation()
        {
            var min = random.NextDouble() * 30;
            var mean = min + 0.1 + (random.NextDouble() * 10);
            operations.Add(
                new Operation(
                    $"op{operations.Count}",
                    "Step",
                    new Times(min, mean, mean + (random.NextDouble() * 20), mean + (random.NextDouble() * 30)),
                    random.Next(2, 8)
                )
            );
            return new OperationStep(operations[^1].Id);
        }
    }
}

namespace OperatorMonitor.Core.Tests.Support;

/// <summary>Debian's broker on a loopback port, with a folder of its own.</summary>
internal sealed class Mosquitto : IDisposable
{
    /// <summary>Every account has it.</summary>
    public const string Password = "broker-secret";
    private Child? running;

    public string Folder { get; } = Directory.CreateTempSubdirectory("opmon-broker-").FullName;

    public int Port { get; } = Ports.Free();

    public Child Process => running!;

    /// <param name="configure">Gives the configuration, and may write more files.</param>
    public static async Task<Mosquitto> StartNewAsync(Func<Mosquitto, string> configure, params string[] accounts)
    {
        var broker = new Mosquitto();
        var passwords = Path.Combine(broker.Folder, "passwords");
        await File.WriteAllTextAsync(passwords, "");
        foreach (var name in accounts.Append(TestAgent.Name))
        {
            Assert.Equal(
                0,
                (await Child.RunAsync(Project.Tool("mosquitto_passwd"), ["-b", passwords, name, Password])).Status
            );
        }

        await File.WriteAllTextAsync(
            Path.Combine(broker.Folder, "mosquitto.conf"),
            $"user {Environment.UserName}\n{configure(broker)}\n"
        );
        await broker.StartAsync();
        return broker;
    }

    public string Url => $"mqtt://opmon:{Password}@127.0.0.1:{Port}";

    /// <summary>
    /// With the configuration and the access rules that the docs give. The tests' own agent may publish anything.
    /// </summary>
    public static Task<Mosquitto> StartAsDocumentedAsync(Func<Mosquitto, string>? more = null) =>
        StartNewAsync(
            broker =>
            {
                File.WriteAllText(
                    Path.Combine(broker.Folder, "opmon.acl"),
                    $"{File.ReadAllText(Project.File("deploy", "opmon.acl"))}\nuser opmon\ntopic read plant/#\nuser {TestAgent.Name}\ntopic write #\n"
                );
                return File.ReadAllText(Project.File("deploy", "mosquitto.conf"))
                        .Replace("/etc/mosquitto", broker.Folder)
                        .Replace("/var/lib/mosquitto", broker.Folder)
                        .Replace("listener 1883", $"listener {broker.Port}") + more?.Invoke(broker);
            },
            "opmon",
            "anna",
            "light-1"
        );

    public async Task<TestAgent> ConnectAsync(string name = TestAgent.Name)
    {
        var agent = await TestAgent.TryConnectAsync(Port, null, options =>
            options.WithCredentials(name, Password).WithKeepAlivePeriod(TimeSpan.FromSeconds(60))
        );
        Assert.True(agent.Client.IsConnected, Process.Error);
        return agent;
    }

    public async Task StartAsync()
    {
        running?.Dispose();
        var child = running = new Child(Project.Tool("mosquitto"), ["-c", Path.Combine(Folder, "mosquitto.conf")]);
        await Patience.UntilAsync(() => child.Error.Contains(" running") || child.Error.Contains("Error"));
        Assert.Contains(" running", child.Error);
    }

    public void Dispose()
    {
        running?.Dispose();
        Directory.Delete(Folder, recursive: true);
    }
}

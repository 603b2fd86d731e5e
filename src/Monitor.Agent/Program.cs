using OperatorMonitor.Agent;

return await AgentCommand.RunAsync(args);

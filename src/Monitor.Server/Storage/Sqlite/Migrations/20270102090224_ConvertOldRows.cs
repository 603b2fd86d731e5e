using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace OperatorMonitor.Server.Storage.Sqlite.Migrations
{
    /// <inheritdoc />
    internal partial class ConvertOldRows : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            OldRowConversion.Run(migrationBuilder);
            ReplacePresentSince(migrationBuilder, "INTEGER NOT NULL DEFAULT 0");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder) =>
            ReplacePresentSince(migrationBuilder, "INTEGER NULL");

        /// <summary>AlterColumn would rebuild the tables outside the transaction, and forget which numbers have been used.</summary>
        private static void ReplacePresentSince(MigrationBuilder migrationBuilder, string type)
        {
            foreach (var table in new[] { "Operators", "DutyChanges" })
            {
                migrationBuilder.Sql(
                    $"""
                    ALTER TABLE "{table}" RENAME COLUMN "PresentSince" TO "Former";
                    ALTER TABLE "{table}" ADD COLUMN "PresentSince" {type};
                    UPDATE "{table}" SET "PresentSince" = "Former";
                    ALTER TABLE "{table}" DROP COLUMN "Former";
                    """);
            }
        }
    }
}

using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace OperatorMonitor.Server.Storage.Postgres.Migrations
{
    /// <inheritdoc />
    internal partial class ConvertOldRows : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            OldRowConversion.Run(migrationBuilder);

            migrationBuilder.AlterColumn<long>(
                name: "PresentSince",
                table: "Operators",
                type: "bigint",
                nullable: false,
                defaultValue: 0L,
                oldClrType: typeof(long),
                oldType: "bigint",
                oldNullable: true);

            migrationBuilder.AlterColumn<long>(
                name: "PresentSince",
                table: "DutyChanges",
                type: "bigint",
                nullable: false,
                defaultValue: 0L,
                oldClrType: typeof(long),
                oldType: "bigint",
                oldNullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AlterColumn<long>(
                name: "PresentSince",
                table: "Operators",
                type: "bigint",
                nullable: true,
                oldClrType: typeof(long),
                oldType: "bigint");

            migrationBuilder.AlterColumn<long>(
                name: "PresentSince",
                table: "DutyChanges",
                type: "bigint",
                nullable: true,
                oldClrType: typeof(long),
                oldType: "bigint");
        }
    }
}

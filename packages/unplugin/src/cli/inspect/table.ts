/** Lines of aligned columns. The first column, and a row's last cell if it is a note, align left. */
export function tableLines(rows: string[][], columns = rows[0].length): string[] {
  const widthOf = (column: number) =>
    Math.max(
      ...rows.map((row) => (column === 0 || row.length >= columns ? row[column].length : 0)),
    );
  return rows.map((row) =>
    row
      .map((cell, column) => {
        if (column === 0) return cell.padEnd(widthOf(0));
        return row.length < columns || column >= columns ? cell : cell.padStart(widthOf(column));
      })
      .join('  ')
      .trimEnd(),
  );
}

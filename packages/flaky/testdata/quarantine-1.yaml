version: 1
tests:
  - file: report-1.json
    name: café > 1.10
    reason: Waits on a real timer
    expires: 2027-01-31

# The solver's answer to the sensing nodes. A player paces itself by it.
Receipt[] receipts  # one per session heard lately

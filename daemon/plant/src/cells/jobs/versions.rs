//! A schedule job's way from a stored version, and to the next one.

use std::sync::Arc;

use jobs::Request;
use jobs::internal::{Envelope, Naming};
use packers::Invalid;
use serde_json::Value;

use super::JobCell;
use super::queue::Job;
use super::schedule::Edition;
use crate::kernel::effects::{Emitter, to_json};
use crate::{Record, parse_object, read_fields};

impl JobCell {
    /// Turns a change to a stored schedule into a whole request.
    pub(super) fn complete_request(
        &mut self,
        job: &mut Job,
        out: &mut Emitter,
    ) -> Result<(), Invalid> {
        if !job.replans {
            return Ok(());
        }
        let change = self
            .attachments
            .remove(&job.request_key())
            .unwrap_or_default();
        let mut request = parse_object(change.as_bytes())?;
        if let Some(fields) = request.as_object_mut() {
            let naming = Naming::take(fields)?;
            let base = ("base", naming.base_version()?);
            let (_, stored) = self.library.find(&naming.name, base, &self.attachments)?;
            naming.complete(fields, stored.problem, &stored.slots)?;
        }
        let text: Arc<str> = to_json(&request).into();
        Request::read(job.kind, request)?;
        job.replans = false;
        out.record(Record::JobRequest {
            number: job.number,
            request: Arc::clone(&text),
        });
        self.attachments.insert(job.request_key(), text);
        Ok(())
    }

    /// Stores a schedule job's result as the next version, and names that in the result.
    pub(super) fn store_schedule(
        &mut self,
        job: &Job,
        request: &str,
        result: &mut Value,
        out: &mut Emitter,
    ) -> Result<(), Invalid> {
        let (envelope, problem) = Envelope::open(job.kind, parse_object(request.as_bytes())?)?;
        let Some(Naming { name, .. }) = envelope.naming else {
            return Ok(());
        };
        self.library.require_room(&name)?;
        let mut slots: Vec<_> = read_fields(&result["slots"])?;
        let Edition { name, version } = self.library.add(
            name,
            problem,
            slots.clone(),
            self.playout.edition(),
            &mut self.attachments,
        );
        (result["name"], result["version"]) = (name.as_str().into(), version.into());
        slots.extend(read_fields::<Option<Vec<_>>>(&result["bulletins"])?.unwrap_or_default());
        out.record(Record::Schedule {
            name,
            version,
            job: job.number,
            slots,
        });
        Ok(())
    }
}

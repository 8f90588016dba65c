//! MQTT 3.1.1 for a broker that has nothing newer. The rest of packd sees only version 5 packets.

use anyhow::bail;
use bytes::BytesMut;
use rumqttc::mqttbytes::{Protocol, QoS as OldQoS, v4 as old};
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{
    ConnAck, ConnectReturnCode, Packet, PingResp, Publish, SubAck, SubscribeReasonCode, UnsubAck,
};

/// What packd cannot do on such a broker.
pub(super) const LOSSES: &str = "commands do not expire in the broker, jobs have no response topics, \
    a refused or oversize message is not reported, and a retained order from a bridge passes for a new one";

fn to_old(qos: QoS) -> OldQoS {
    match qos {
        QoS::AtMostOnce => OldQoS::AtMostOnce,
        QoS::AtLeastOnce => OldQoS::AtLeastOnce,
        QoS::ExactlyOnce => OldQoS::ExactlyOnce,
    }
}

fn to_new(qos: OldQoS) -> QoS {
    match qos {
        OldQoS::AtMostOnce => QoS::AtMostOnce,
        OldQoS::AtLeastOnce => QoS::AtLeastOnce,
        OldQoS::ExactlyOnce => QoS::ExactlyOnce,
    }
}

/// Writes a packet without its properties and options.
pub(super) fn write(packet: Packet, out: &mut BytesMut) -> anyhow::Result<()> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let packet = match packet {
        Packet::Connect(request, will, login) => old::Packet::Connect(old::Connect {
            protocol: Protocol::V4,
            keep_alive: request.keep_alive,
            client_id: request.client_id,
            clean_session: request.clean_start,
            last_will: will.map(|it| {
                old::LastWill::new(text(&it.topic), it.message, to_old(it.qos), it.retain)
            }),
            login: login.map(|it| old::Login::new(it.username, it.password)),
        }),
        Packet::Publish(message) => old::Packet::Publish(old::Publish {
            dup: message.dup,
            qos: to_old(message.qos),
            retain: message.retain,
            topic: text(&message.topic),
            pkid: message.pkid,
            payload: message.payload,
        }),
        Packet::PubAck(answer) => old::Packet::PubAck(old::PubAck::new(answer.pkid)),
        Packet::Subscribe(request) => {
            let filters = request.filters.into_iter();
            let filters = filters.map(|it| old::SubscribeFilter::new(it.path, to_old(it.qos)));
            old::Packet::Subscribe(old::Subscribe {
                pkid: request.pkid,
                filters: filters.collect(),
            })
        }
        Packet::Unsubscribe(request) => old::Packet::Unsubscribe(old::Unsubscribe {
            pkid: request.pkid,
            topics: request.filters,
        }),
        Packet::PingReq(_) => old::Packet::PingReq,
        Packet::Disconnect(_) => old::Packet::Disconnect,
        other => bail!("a client does not send {other:?}"),
    };
    packet.write(out, usize::MAX)?;
    Ok(())
}

pub(super) fn read(frame: &mut BytesMut) -> anyhow::Result<Packet> {
    Ok(match old::Packet::read(frame, usize::MAX)? {
        old::Packet::ConnAck(answer) => Packet::ConnAck(ConnAck {
            session_present: answer.session_present,
            code: return_code(answer.code),
            properties: None,
        }),
        old::Packet::Publish(message) => Packet::Publish(Publish {
            dup: message.dup,
            qos: to_new(message.qos),
            retain: message.retain,
            topic: message.topic.into(),
            pkid: message.pkid,
            payload: message.payload,
            properties: None,
        }),
        old::Packet::SubAck(answer) => {
            let codes = answer.return_codes.into_iter().map(|code| match code {
                old::SubscribeReasonCode::Success(qos) => SubscribeReasonCode::Success(to_new(qos)),
                old::SubscribeReasonCode::Failure => SubscribeReasonCode::Failure,
            });
            Packet::SubAck(SubAck {
                pkid: answer.pkid,
                return_codes: codes.collect(),
                properties: None,
            })
        }
        old::Packet::UnsubAck(answer) => Packet::UnsubAck(UnsubAck {
            pkid: answer.pkid,
            reasons: Vec::new(),
            properties: None,
        }),
        old::Packet::PingResp => Packet::PingResp(PingResp),
        other => bail!("it sent what no broker should: {other:?}"),
    })
}

fn return_code(code: old::ConnectReturnCode) -> ConnectReturnCode {
    use old::ConnectReturnCode::*;
    match code {
        Success => ConnectReturnCode::Success,
        RefusedProtocolVersion => ConnectReturnCode::UnsupportedProtocolVersion,
        BadClientId => ConnectReturnCode::ClientIdentifierNotValid,
        ServiceUnavailable => ConnectReturnCode::ServiceUnavailable,
        BadUserNamePassword => ConnectReturnCode::BadUserNamePassword,
        NotAuthorized => ConnectReturnCode::NotAuthorized,
    }
}
